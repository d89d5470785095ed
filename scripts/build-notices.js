'use strict'
// `npm run build:notices`: writes the licence notices that every tarball with compiled code holds.
const { writeNotices } = require('./support/notices')
const { main } = require('./support/shell')

main(() => console.error(`Wrote ${writeNotices()}`))
