import { MailParser } from '../mailparser'

export = MailParser
