"""`manifest.json`: what a run read, what it made, and which run came before it."""

from datetime import date
from typing import Annotated, Any, Literal

from pydantic import AwareDatetime, BaseModel, ConfigDict, StringConstraints

from wearout.transforms.ingest.window import Provisional
from wearout.transforms.settings.inputs import Role

FORMAT_VERSION = 2
MANIFEST_FILE = "manifest.json"

Cause = Literal["first", "input_changed", "new_format", "requested"]

# These become paths, and a copy of an archive may come from anywhere.
RunId = Annotated[str, StringConstraints(pattern=r"^\d{4}-\d\d\.r\d+$")]
Sha256 = Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{64}$")]
Inside = Annotated[str, StringConstraints(pattern=r"^\w[\w.-]*(/\w[\w.-]*)*$")]


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, use_attribute_docstrings=True)


class Link(Record):
    run_id: RunId
    manifest_sha256: Sha256


class Original(Record):
    role: Role
    name: str
    source: int | None
    sha256: Sha256
    bytes: int


class Manifest(Record):
    format_version: int
    """The archive's format."""
    run_id: RunId
    """The period and the revision, such as `2019-10.r1`."""
    period: str
    """The month."""
    revision: int
    """1 for a month's first run."""
    sequence: int
    """1 for the archive's first run, and so on in the order of sealing."""
    cause: Cause
    """Why this revision exists: `first`, `input_changed`, `new_format` or `requested`."""
    revise_reason: str | None
    """The text given with `--revise`."""
    site: str
    """The site's name."""
    observed_from: AwareDatetime
    """Where the figures begin."""
    cutoff: AwareDatetime
    """Where they stop."""
    provisional: Provisional | None
    """Why it is not final. The cut-off is before the period's end: `month_not_over`, `log_stops_early` or
    `observed_until`. Or the month is held: `gap`, `few_rows` or `overlap`."""
    today: date
    """The date that the run took for today."""
    fingerprint: str
    """The hash that decides whether a later run is `unchanged`."""
    sealed_at: AwareDatetime
    """When it was sealed."""
    sealed_by: str
    """The account that ran it."""
    chain: Link | None
    """The run sealed just before, and the SHA-256 of its manifest."""
    previous: Link | None
    """The latest revision of the latest earlier period, whose advice and schedule were inputs."""
    inputs: list[Original]
    """Each file that was read, with the SHA-256 under which `raw/` keeps it."""
    outputs: dict[Inside, str]
    """Each other file of the run's folder, with its SHA-256."""
    records: dict[Inside, str]
    """Each file added to `records/` since the run before, with its SHA-256."""
    formats: list[str]
    """The forms in which the report was made."""
    deliver_to: list[str]
    """The channels, `mail` or `folder`, to which it is owed until a record says that it has been delivered.
    A revision is owed by mail only if its reader would notice a change."""
    settings: dict[str, Any]
    """The settings in force, defaults included, but not `[delivery]` or a database's address."""
    guesses: dict[str, list[dict[str, Any]]]
    """For each log, what was guessed rather than set."""
    events_by_month: dict[str, int]
    """How many rows it used, so that a later run can notice their loss."""
    versions: dict[str, str]
    """Of Wearout, Python and the libraries that shape figures or the report. `tzdata` begins with `system`
    where the site's time zone came from the system's files."""
    build: str | None = None
    """The code that made the run: Wearout's version, `+`, and a hash of its source, templates and
    vocabulary. Format 1 lacks it."""
    commit: Annotated[str, StringConstraints(pattern=r"^[0-9a-f]+$")] | None = None
    """The Git commit of that code, if it was installed from Git or is a checkout with no change."""
