import type { EmlCallback, EmlData, EmlInput, EmlReadOptions, ParsedEml } from 'mailsift'

export * from 'mailsift'

type Eml = EmlInput | ParsedEml
type AsStrings = (EmlReadOptions & { addressFormat?: 'string' }) | null | undefined
type AsObjects = EmlReadOptions & { addressFormat: 'object' }

/** The addresses, subject, bodies and attachments of a message, decoded. `from`, `to` and `cc` are strings. */
export function read(eml: Eml, callback: EmlCallback<EmlData<string>>): void
export function read(eml: Eml, options: AsStrings, callback: EmlCallback<EmlData<string>>): void
export function read(eml: Eml, options: AsObjects, callback: EmlCallback<EmlData>): void
export function read(eml: Eml, options?: AsStrings): Promise<EmlData<string>>
export function read(eml: Eml, options: AsObjects): Promise<EmlData>

export namespace read {
  /** The type of `util.promisify(read)`. */
  function __promisify__(eml: Eml, options?: AsStrings): Promise<EmlData<string>>
  function __promisify__(eml: Eml, options: AsObjects): Promise<EmlData>
}
