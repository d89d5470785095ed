import { simpleParser } from '../mailparser'

export = simpleParser
