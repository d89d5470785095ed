"""Writes an mbox as JSON lines with Python's mailbox and email: jsonl.py MBOX FILE

It does the part of `mailsift convert --to jsonl` that the standard library can: it judges no picture and cuts no history.
"""

import email
import hashlib
import json
import mailbox
import sys
from email.header import decode_header, make_header
from email.utils import getaddresses, parsedate_to_datetime


def decoded(value):
    return str(make_header(decode_header(value))) if "=?" in value else value


def people(message, name):
    return [{"name": decoded(who), "address": address} for who, address in getaddresses(message.get_all(name, []))]


def line_of(number, raw):
    # The default policy, compat32, is the faster of the two.
    message = email.message_from_bytes(raw)
    line = {
        "source": {"path": sys.argv[1], "number": number},
        "sha256": hashlib.sha256(raw).hexdigest(),
        **{name: people(message, name) for name in ("from", "to", "cc", "bcc", "reply-to")},
        "subject": decoded(message["subject"]),
        "date": parsedate_to_datetime(message["date"]).isoformat(),
        "messageId": message["message-id"],
        "headers": [{"name": name, "value": decoded(value)} for name, value in message.items()],
        "attachments": [],
    }
    for part in message.walk():
        if part.is_multipart():
            continue
        content, kind, name = part.get_payload(decode=True), part.get_content_type(), part.get_filename()
        if name is None and kind in ("text/plain", "text/html"):
            line["text" if kind == "text/plain" else "html"] = content.decode(part.get_content_charset("ascii"), "replace")
        else:
            digest = hashlib.sha256(content).hexdigest()
            line["attachments"].append({"filename": name, "contentType": kind, "size": len(content), "sha256": digest})
    return line


box = mailbox.mbox(sys.argv[1], create=False)
with open(sys.argv[2], "w", encoding="utf-8") as out:
    for number, key in enumerate(box.iterkeys(), 1):
        out.write(json.dumps(line_of(number, box.get_bytes(key))) + "\n")
