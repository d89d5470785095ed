"""Saves the attachments of an mbox with Python's mailbox and email: stdlib.py MBOX DIR"""

import mailbox
import os
import sys

# The default policy, compat32, is the faster of the two.
for number, message in enumerate(mailbox.mbox(sys.argv[1], create=False)):
    for index, part in enumerate(message.walk()):
        if part.get_content_disposition() == "attachment":
            with open(os.path.join(sys.argv[2], f"{number}-{index}"), "wb") as file:
                file.write(part.get_payload(decode=True))
