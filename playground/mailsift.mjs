// serve.js gives the page this file as one bundle. `mboxLengths` is not public.
import native from '../lib/native.js'

export * from '../index.mjs'
export const { mboxLengths } = native
