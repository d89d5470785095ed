import * as mailsift from './index.js'

export * from './index.js'
export default mailsift
