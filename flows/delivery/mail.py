"""Writes a message, and sends it."""

import mimetypes
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from email.message import EmailMessage
from email.policy import SMTP
from email.utils import formatdate, make_msgid

from wearout.flows.delivery.smtp import Receipt, submit
from wearout.transforms.core.text import printable
from wearout.transforms.settings.operation import Delivery

_POLICY = SMTP.clone(cte_type="7bit")
"""Seven bits pass through any relay."""
_UNFOLDED = _POLICY.clone(max_line_length=998)
"""Keeps a hash on its header's line, where a mail rule can match it."""


@dataclass(frozen=True)
class Mail:
    to: Sequence[str]
    subject: str
    body: str
    attachments: Mapping[str, bytes] = field(default_factory=dict)
    headers: Mapping[str, str] = field(default_factory=dict)
    identity: str | None = None
    """Messages with one identity have one Message-ID, so a mailbox can drop a repeat after a crash."""


def send_mail(delivery: Delivery, mail: Mail, recipients: Sequence[str]) -> Receipt:
    """Send it to those of its addressees who are still owed it."""
    return submit(delivery, recipients, _as_bytes(mail, delivery.sender or ""))


def _as_bytes(mail: Mail, sender: str) -> bytes:
    message, domain = EmailMessage(_POLICY), sender.partition("@")[2]
    message["From"], message["To"], message["Date"] = sender, ", ".join(mail.to), formatdate()
    # A line break in a name must not begin a header, nor may "=?" begin an encoded word that holds one.
    message["Subject"] = " ".join(printable(mail.subject).split()).replace("=?", "= ?")
    message["Message-ID"] = f"<{mail.identity}@{domain}>" if mail.identity else make_msgid(domain=domain)
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(mail.body)
    for name, content in mail.attachments.items():
        main, _, sub = (mimetypes.guess_type(name)[0] or "application/octet-stream").partition("/")
        charset = {"charset": "utf-8"} if main == "text" else {}
        message.add_attachment(content, maintype=main, subtype=sub, filename=name, params=charset)
    return b"".join(_UNFOLDED.fold_binary(*header) for header in mail.headers.items()) + message.as_bytes()
