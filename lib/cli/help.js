'use strict'
// The text of --help.

const OVERVIEW = `mailsift takes the files that people meant to send out of their mail.

Usage:
  mailsift extract <inputs...> -o DIR   save the files of mailboxes, folders and messages
  mailsift convert <inputs...> --to FORMAT
                                        write their messages as eml, mbox or jsonl
  mailsift explain <message>            show the new text, and which parts are kept or dropped

Examples:
  mailsift extract takeout.zip -o files
  mailsift convert outlook.pst --to eml -o mail
  mailsift explain invoice.eml

'mailsift <command> --help' lists a command's options, and 'mailsift --version' prints the version.
`

const READING = `      --mode MODE           smart (the default), or classic for email-attachment-extractor's rules
      --attached-messages HOW
                            in smart mode: keep them as files, open them, or both (the default)
      --open-archives       in smart mode: also take the files out of an attached zip, tar or gzip
      --max-message-size SIZE
                            fail a larger message (default 512MiB)`

const MESSAGE_FILTERS = `      --subject TEXT        only mail with this in its subject
      --folder NAMES        only mail in these folders or with these Gmail labels, such as inbox,bills
      --exclude-folder NAMES
                            not mail in these folders, such as spam,trash
      --since DATE          only mail from this day on, such as 2025-03-01, 2025-03 or 2025 (UTC)
      --until DATE          only mail up to the end of this day, month or year`

const EXIT_CODES = `Exit codes: 0 done; 1 some messages failed, and the rest were done; 2 wrong use;
3 stopped because the output could not be written; 130 interrupted.`

const EXTRACT = `Usage: mailsift extract <inputs...> -o DIR [options]

Saves the files of every message. An input is an mbox, an Outlook .pst or .ost, a Maildir, a folder,
an .eml, .emlx or .msg file, a zip, tar or gzip of any of these, or - for standard input. A file is
written once, however often it was sent, and nothing is overwritten. Run it again to finish an
interrupted run or to add new mail.

Output:
  -o, --output DIR          where the files go; it is created if need be
      --name TEMPLATE       what to call each file (default {name}); a / makes a folder. Fields:
                            {name} {stem} {ext} {date} {year} {month} {sender} {subject} {folder},
                            and {original-sender} for who first sent a forwarded file
      --keep-duplicates     write every copy of a file
      --seen FILE           skip files whose SHA-256 is listed here, and list each new one, as sha256sum
                            does; a file that you move away then does not come back
  -n, --dry-run             list what would be written, and write only --csv; it needs no -o
      --csv FILE            write an index for a spreadsheet, with a row for each file found;
                            it replaces only an earlier index
      --json                print a line of JSON for each file found: source, path, SHA-256 and more
  -q, --quiet               print only failures

Filters, which ignore letter case:
      --from TEXT           only files with this in the name or address of their sender,
                            or of someone who sent them before they were forwarded
${MESSAGE_FILTERS}
      --exclude-name GLOB   not files with such a name, such as 'terms*'
      --exclude-quoted      not pictures that only a reply's quoted history shows
  -t, --type TYPES          only these types, such as pdf,docx or image or application/pdf, or
                            document for office files and PDFs; a rare extension needs its dot: .xyz
      --exclude-type TYPES  not these types
      --min-size SIZE       only files of at least this size, such as 20kB or 1.5MiB
      --max-size SIZE       only files of at most this size

Reading:
${READING}
      --threads N           default: one for each core

Examples:
  mailsift extract takeout.zip -o files --exclude-folder spam,trash
  mailsift extract outlook.pst -o files --from example.com --name '{folder}/{name}' --csv index.csv
  mailsift extract ~/Maildir -o invoices --type pdf --since 2025 --name '{sender}/{date} {name}'
  mailsift extract ~/Maildir -o photos --type image --min-size 200kB --dry-run
  xz -dc archive.mbox.xz | mailsift extract - -o files --json > files.jsonl

${EXIT_CODES}
`

const CONVERT = `Usage: mailsift convert <inputs...> --to eml|mbox|jsonl [-o PATH] [options]

Writes every message in another format. The inputs are those of 'mailsift extract', and are never
changed. Nothing is overwritten. Run it again to finish an interrupted run.

Formats:
  eml                       a file for each message, in its folder; a second run adds what is missing
  mbox                      one mboxrd file, with the folders in X-Gmail-Labels
  jsonl                     a line for each message: what sift gives, with a SHA-256 for each file

Output:
  -o, --output PATH         the folder for eml, or else the file, which gets its name once it is whole;
                            without it, jsonl goes to standard output
      --name TEMPLATE       for eml: what to call each file (default '{date} {subject}'); a / makes
                            a folder. Fields: {date} {year} {month} {sender} {subject}, and {folder}
                            to place the folder yourself
      --json                for eml: print a line of JSON for each message: source, path and SHA-256
  -n, --dry-run             count what would be written, and for eml list it; it needs no -o
  -q, --quiet               print only failures, and the lines of jsonl

Filters, which ignore letter case:
      --from TEXT           only mail with this in its sender's name or address
${MESSAGE_FILTERS}

Reading:
      --attached-messages HOW
                            for jsonl: keep them as files, open them, or both (the default)
      --open-archives       for jsonl: also list the files in an attached zip, tar or gzip
      --max-message-size SIZE
                            fail a larger message (default 512MiB)
      --threads N           default: one for each core

Examples:
  mailsift convert outlook.pst --to eml -o mail --name '{year}/{sender} {subject}'
  mailsift convert ~/Maildir --to mbox -o 2025.mbox --since 2025 --until 2025
  mailsift convert takeout.zip --to jsonl --exclude-folder spam,trash > mail.jsonl

${EXIT_CODES}
`

const EXPLAIN = `Usage: mailsift explain <message> [options]

Shows what the sender newly wrote, without signature and history. Then it lists each other part:
whether it is kept or dropped, and why, and whether only the quoted history shows it.
The message is an .eml, .emlx or .msg file, a mailbox, or - for standard input. It writes no files.

Options:
  -m, --message N           of a mailbox, only message N, counted from 1 as 'mailsift extract' does
${READING}

Examples:
  mailsift explain invoice.eml
  mailsift explain invoice.eml --mode classic
  mailsift explain takeout.mbox --message 1042

Exit codes: 0 done; 1 a message could not be read; 2 wrong use.
`

const PAGES = new Map([
  ['extract', EXTRACT],
  ['convert', CONVERT],
  ['explain', EXPLAIN],
])

/** @param {string} [command] */
const about = (command = '') => PAGES.get(command) ?? OVERVIEW

/** @param {string} command */
const hasPage = (command) => PAGES.has(command)

module.exports = { about, hasPage }
