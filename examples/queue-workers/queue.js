'use strict'
// What the producer and the workers share.
const { Redis } = require('ioredis')

const QUEUE = 'mail'

/** BullMQ needs a connection that waits for Redis to come back. */
const connect = (url = process.env.REDIS_URL ?? 'redis://127.0.0.1:6379') =>
  new Redis(url, { maxRetriesPerRequest: null })

module.exports = { QUEUE, connect }
