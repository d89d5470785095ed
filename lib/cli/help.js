'use strict'
// The text of --help.

const OVERVIEW = `mailsift takes the files that people meant to send out of their mail.

Usage:
  mailsift extract <inputs...> -o DIR   save the files of mailboxes, folders and messages
  mailsift explain <message>            show which parts are kept or dropped, and why

Examples:
  mailsift extract takeout.zip -o files
  mailsift explain invoice.eml

'mailsift <command> --help' lists a command's options, and 'mailsift --version' prints the version.
`

const READING = `      --mode MODE           smart (the default), or classic for email-attachment-extractor's rules
      --attached-messages HOW
                            in smart mode: keep them as files, open them, or both (the default)
      --open-archives       in smart mode: also take the files out of an attached zip, tar or gzip
      --max-message-size SIZE
                            fail a larger message (default 512MiB)`

const EXTRACT = `Usage: mailsift extract <inputs...> -o DIR [options]

Saves the files of every message. An input is an mbox, an Outlook .pst or .ost, a Maildir, a folder,
an .eml, .emlx or .msg file, a zip, tar or gzip of any of these, or - for standard input. A file is
written once, however often it was sent, and nothing is overwritten. Run it again to finish an
interrupted run or to add new mail.

Output:
  -o, --output DIR          where the files go; it is created if need be
      --name TEMPLATE       what to call each file (default {name}); a / makes a folder. Fields:
                            {name} {stem} {ext} {date} {year} {month} {sender} {subject} {folder}
      --keep-duplicates     write every copy of a file
  -n, --dry-run             list what would be written, and write only --csv; it needs no -o
      --csv FILE            write an index for a spreadsheet, with a row for each file found;
                            it replaces only an earlier index
      --json                print a line of JSON for each file found: source, path, SHA-256 and more
  -q, --quiet               print only failures

Filters, which ignore letter case:
      --from TEXT           only mail with this in its sender's name or address
      --subject TEXT        only mail with this in its subject
      --folder NAMES        only mail in these folders or with these Gmail labels, such as inbox,bills
      --exclude-folder NAMES
                            not mail in these folders, such as spam,trash
      --exclude-name GLOB   not files with such a name, such as 'terms*'
  -t, --type TYPES          only these types, such as pdf,docx or image or application/pdf
      --exclude-type TYPES  not these types
      --min-size SIZE       only files of at least this size, such as 20kB or 1.5MiB
      --max-size SIZE       only files of at most this size
      --since DATE          only mail from this day on, such as 2025-03-01, 2025-03 or 2025 (UTC)
      --until DATE          only mail up to the end of this day, month or year

Reading:
${READING}
      --threads N           default: one for each core

Examples:
  mailsift extract takeout.zip -o files --exclude-folder spam,trash
  mailsift extract outlook.pst -o files --from example.com --name '{folder}/{name}' --csv index.csv
  mailsift extract ~/Maildir -o invoices --type pdf --since 2025 --name '{sender}/{date} {name}'
  mailsift extract ~/Maildir -o photos --type image --min-size 200kB --dry-run
  xz -dc archive.mbox.xz | mailsift extract - -o files --json > files.jsonl

Exit codes: 0 done; 1 some messages failed, and the rest were done; 2 wrong use;
3 stopped because the output could not be written; 130 interrupted.
`

const EXPLAIN = `Usage: mailsift explain <message> [options]

Shows each part of a message apart from its body text: whether it is kept or dropped, and why.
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
  ['explain', EXPLAIN],
])

/** @param {string} [command] */
const about = (command = '') => PAGES.get(command) ?? OVERVIEW

/** @param {string} command */
const hasPage = (command) => PAGES.has(command)

module.exports = { about, hasPage }
