export * from './types/extract'
export * from './types/parsed-mail'
export * from './types/build'
export * from './types/compose'
