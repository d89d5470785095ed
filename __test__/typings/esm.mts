import mailsift, { extractAttachments, type ExtractedAttachment } from 'mailsift'

export const files: ExtractedAttachment[][] = [await extractAttachments(''), await mailsift.extractAttachments('')]
