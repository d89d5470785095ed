'use strict'
// What the producer and the workers share.
const { Redis } = require('ioredis')

const QUEUE = 'mail'

const defaultUrl = () => process.env.REDIS_URL ?? 'redis://127.0.0.1:6379'

/** A worker waits for Redis to come back, as BullMQ requires. */
const connect = (url = defaultUrl()) => new Redis(url, { maxRetriesPerRequest: null })

/** A producer fails at once if Redis is down, and soon if it is silent, so that its caller keeps the message. */
async function connectProducer(url = defaultUrl()) {
  const timeouts = { connectTimeout: 5000, commandTimeout: 5000, disconnectTimeout: 0 }
  const redis = new Redis(url, { lazyConnect: true, enableOfflineQueue: false, retryStrategy: null, ...timeouts })
  /** `connect` rejects only with "Connection is closed". @type {Error | undefined} */
  let cause
  redis.on('error', (error) => (cause = error))
  await redis.connect().catch((error) => {
    redis.disconnect()
    throw new Error(`Redis cannot be reached: ${(cause ?? error).message}`)
  })
  return redis
}

module.exports = { QUEUE, connect, connectProducer }
