"""MHTML: a web page wrapped as a mail message, which SAP saves as its "spreadsheet"."""

import email
import re
from dataclasses import replace

from wearout.transforms.ingest.formats.encodings import to_utf8
from wearout.transforms.ingest.formats.html import read_tables
from wearout.transforms.ingest.formats.sheet import Format, Sheet

_OPENING = re.compile(rb"(\xef\xbb\xbf)?\s*([\w-]+:.*\r?\n([ \t].*\r?\n)*){0,10}MIME-Version:", re.IGNORECASE)


def read(name: str, content: bytes) -> list[Sheet]:
    message = email.message_from_bytes(content.removeprefix(b"\xef\xbb\xbf").lstrip())
    pages = [
        part.get_payload(decode=True) for part in message.walk() if part.get_content_type() == "text/html"
    ]
    page = b"".join(to_utf8(name, each, None)[0] for each in pages if isinstance(each, bytes))
    return [replace(sheet, format="MHTML") for sheet in read_tables(name, page.decode())]


FORMAT = Format(("mhtml", "mht"), lambda content: bool(_OPENING.match(content[:2000])), read)
