'use strict'
// The public API. index.mjs re-exports it, and index.d.ts describes it.
const mailparserHeaders = require('./lib/compat/mailparser/headers')
const answer = require('./lib/write/answer')
const build = require('./lib/write/build')
const compose = require('./lib/compose/parts')
const eml = require('./lib/compat/eml_format/read')
const emlHelpers = require('./lib/compat/eml_format/helpers')
const emlSettings = require('./lib/compat/eml_format/settings')
const toEml = require('./lib/formats/eml')
const extract = require('./lib/compat/extractor/extract')
const filters = require('./lib/compat/extractor/filters')
const mailbox = require('./lib/mailbox/read')
const mailParser = require('./lib/compat/mailparser/mail-parser')
const parsedMail = require('./lib/compat/extractor/parsed-mail')
const save = require('./lib/save/attachments')
const sift = require('./lib/sift/sift')
const simpleParser = require('./lib/compat/mailparser/simple-parser')
const linkImages = require('./lib/sift/link-images')
const unpack = require('./lib/compat/eml_format/unpack')

exports.sift = sift.sift
exports.siftSync = sift.siftSync
exports.siftMailbox = mailbox.siftMailbox
exports.linkImages = linkImages.linkImages
exports.reply = answer.reply
exports.forward = answer.forward
exports.toEml = toEml.toEml

// email-attachment-extractor
exports.extractAttachments = extract.extractAttachments
exports.extractAttachmentsWithLog = extract.extractAttachmentsWithLog
exports.isSignatureFilename = filters.isSignatureFilename
exports.isCidReferencedInHtml = filters.isCidReferencedInHtml
exports.isImageType = filters.isImageType
exports.isAlwaysIncludedType = filters.isAlwaysIncludedType
exports.matchesPattern = filters.matchesPattern
exports.extractCidReferences = filters.extractCidReferences
exports.DEFAULT_MIN_IMAGE_SIZE = filters.DEFAULT_MIN_IMAGE_SIZE
exports.SIGNATURE_FILENAME_PATTERNS = filters.SIGNATURE_FILENAME_PATTERNS
exports.DEFAULT_ALWAYS_INCLUDE_CONTENT_TYPES = filters.DEFAULT_ALWAYS_INCLUDE_CONTENT_TYPES
exports.parseRawEmail = parsedMail.parseRawEmail
exports.extractHtmlBody = parsedMail.extractHtmlBody
exports.getRawAttachments = parsedMail.getRawAttachments
exports.normalizeAttachment = parsedMail.normalizeAttachment

// mailparser
exports.simpleParser = simpleParser.simpleParser
exports.MailParser = mailParser.MailParser
exports.parseAddressHeader = mailparserHeaders.parseAddressHeader
exports.parseOtpToken = mailparserHeaders.parseOtpToken

// eml-format
exports.parse = eml.parse
exports.read = eml.read
exports.unpack = unpack.unpack
exports.useEncodingPlugin = eml.useEncodingPlugin
exports.getBoundary = emlHelpers.getBoundary
exports.getCharset = emlHelpers.getCharset
exports.getEmailAddress = emlHelpers.getEmailAddress
exports.getFileExtension = emlHelpers.getFileExtension
exports.unquotePrintable = emlHelpers.unquotePrintable
exports.unquoteString = emlHelpers.unquoteString
exports.unquoteUTF8 = emlHelpers.unquoteUTF8
exports.fileExtensions = emlSettings.settings().fileExtensions
exports.verbose = false
emlSettings.keepSettingsOn(exports)
exports.build = build.build
exports.toEmailAddress = build.toEmailAddress

// mime_message_composer
exports.BodyCT = compose.BodyCT
exports.BranchableCT = compose.BranchableCT

// More of mailsift's own
exports.extractAttachmentsSync = extract.extractAttachmentsSync
exports.extractAttachmentsWithLogSync = extract.extractAttachmentsWithLogSync
exports.saveAttachments = save.saveAttachments
exports.extractMailbox = mailbox.extractMailbox
