import mailsift from './index.js'

export default mailsift
export const {
  extractAttachments,
  extractAttachmentsWithLog,
  isSignatureFilename,
  isCidReferencedInHtml,
  isImageType,
  isAlwaysIncludedType,
  matchesPattern,
  extractCidReferences,
  DEFAULT_MIN_IMAGE_SIZE,
  SIGNATURE_FILENAME_PATTERNS,
  DEFAULT_ALWAYS_INCLUDE_CONTENT_TYPES,
  parseRawEmail,
  extractHtmlBody,
  getRawAttachments,
  normalizeAttachment,
  build,
  toEmailAddress,
  BodyCT,
  BranchableCT,
  extractAttachmentsSync,
  extractAttachmentsWithLogSync,
  saveAttachments,
} = mailsift
