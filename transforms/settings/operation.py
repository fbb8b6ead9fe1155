"""The `[schedule]` and `[delivery]` tables of `wearout.toml`. They shape no figure, and revise no month."""

import re
from datetime import datetime
from typing import Annotated, Literal, Self

from cronsim import CronSim, CronSimError
from pydantic import AfterValidator, Field, field_validator, model_validator

from wearout.transforms.settings.section import Section

Channel = Literal["mail", "folder"]


def _one_address(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9.!#$%&'*+/=?^_`{|}~-]+@[A-Za-z0-9.-]+", text):
        raise ValueError('write one bare address, such as "maintenance@example.com"')
    return text


Address = Annotated[str, AfterValidator(_one_address)]


class Schedule(Section):
    """When the site catches up, and how far back. See [Scheduling](scheduling.md)."""

    cron: str = "0 6 2-31 * *"
    """As in a crontab, in the site's zone. A tick with nothing owed does nothing, so the default is daily
    from the 2nd."""
    first_period: str | None = Field(default=None, pattern=r"^(19|2[01])\d\d-(0[1-9]|1[0-2])$")
    """The first month that is owed, such as `"2019-01"`. The default is the archive's first, or else the
    log's latest complete one."""
    revise_months: int = Field(default=2, ge=0)
    """How many of the last sealed months are revised when late rows come."""
    stale_after_days: int = Field(default=7, ge=0)
    """How long after a month's end its log may still be incomplete, before that is an alert."""

    @field_validator("cron")
    @classmethod
    def _five_fields(cls, cron: str) -> str:
        try:
            if len(cron.split()) == 5 and next(CronSim(cron, datetime(2000, 1, 1)), None):
                return cron
        except CronSimError:
            pass
        raise ValueError(
            f'"{cron}" is no cron line; write minute, hour, day, month and weekday, like "0 6 2 * *"'
        )


class Delivery(Section):
    """Where reports and alerts go. This file is archived, so it only names where each secret is."""

    smtp_host: str | None = None
    """The mail server."""
    smtp_port: int = Field(default=587, ge=1, le=65535)
    """Its port."""
    starttls: bool = True
    """Refuse a server that does not switch to TLS. Only a trusted relay should go without."""
    tls: bool = False
    """Use TLS from the start, as on port 465."""
    username: str | None = None
    """For a server that wants a login. With OAuth2, the mailbox to send from."""
    password_env: str = "WEAROUT_SMTP_PASSWORD"
    """The environment variable that holds the password, or with OAuth2 the client secret."""
    password_secret: str | None = None
    """Or the name of a Prefect Secret block that holds it."""
    oauth_token_url: str | None = None
    """Log in by [OAuth2](mail.md#oauth2-for-microsoft-365), with a token from this `https` address."""
    oauth_client_id: str | None = None
    """For OAuth2: the application's id."""
    oauth_scope: str = "https://outlook.office365.com/.default"
    """For OAuth2: what the token is for."""
    sender: Address | None = None
    """The address that mail comes from."""
    recipients: tuple[Address, ...] = ()
    """The report's readers."""
    folder: str | None = None
    """A folder that gets a copy of each report, from the site's folder. It may be an `s3://` address."""
    site_url: str | None = Field(default=None, pattern=r"^https?://[^\s<>]+$")
    """The web address at which the site's folder is served, for the links in Prefect's UI."""
    alert_recipients: tuple[Address, ...] = ()
    """Who hears of a failed run, a failed delivery or a stale log."""
    alert_urls_env: str = "WEAROUT_ALERT_URLS"
    """The environment variable that holds Apprise URLs for those alerts, with spaces between."""
    alert_urls_secret: str | None = None
    """The name of a Prefect Secret block that holds more of them."""

    @field_validator("oauth_token_url")
    @classmethod
    def _encrypted(cls, url: str | None) -> str | None:
        if url is not None and not re.fullmatch(r"https://[^\s@?]+", url):
            raise ValueError('write an address that begins with "https://", and holds no secret')
        return url

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if (self.recipients or self.alert_recipients) and not (self.smtp_host and self.sender):
            raise ValueError("mail needs smtp_host and sender")
        if (self.oauth_token_url or self.oauth_client_id) and not (
            self.oauth_token_url and self.oauth_client_id and self.username
        ):
            raise ValueError("OAuth2 needs oauth_token_url, oauth_client_id and username")
        if self.username and not (self.starttls or self.tls):
            raise ValueError("a login needs starttls or tls, or the password would travel in the clear")
        return self

    @property
    def channels(self) -> list[Channel]:
        wanted: dict[Channel, object] = {"mail": self.recipients, "folder": self.folder}
        return [channel for channel, target in wanted.items() if target]
