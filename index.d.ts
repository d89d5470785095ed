export * from './types/extract'
export * from './types/parsed-mail'
