"""The `[report]` table of `wearout.toml`: how the report looks, and the targets on its first page."""

import re
from typing import Literal

from pydantic import Field, field_validator

from wearout.transforms.settings.section import Section


class Targets(Section):
    """What a good month looks like. Page one says of each whether it was met."""

    availability: float | None = Field(default=None, gt=0, le=1)
    """The least, as a share such as `0.97`."""
    unplanned_hours: float | None = Field(default=None, ge=0)
    """The most hours lost to failures in a month."""
    failures: int | None = Field(default=None, ge=0)
    """The most failures in a month."""
    mtbf_hours: float | None = Field(default=None, gt=0)
    """The least running time per failure."""
    mttr_hours: float | None = Field(default=None, gt=0)
    """The longest mean downtime."""
    pm_compliance: float | None = Field(default=None, gt=0, le=1)
    """The least share of due jobs done on time, such as `0.9`."""


class Report(Section):
    """How the report looks. See [Reading the report](report.md)."""

    logo: str | None = Field(default=None, min_length=1)
    """A PNG, JPEG or SVG file for page one, from the site's folder. It is archived like any other input."""
    colour: str = "#17557d"
    """Of headings and charts. One that is too pale to read is darkened."""
    paper: Literal["A4", "Letter"] = "A4"
    """The size of the PDF's pages."""
    show_order_text: bool = True
    """False leaves the orders' descriptions out of every document, for a plant where they name people."""
    targets: Targets = Targets()

    @field_validator("colour")
    @classmethod
    def _hexadecimal(cls, colour: str) -> str:
        if not re.fullmatch(r"#[0-9a-fA-F]{6}", colour):
            raise ValueError(f'"{colour}" is no colour; write # and six hexadecimal digits, like "#17557d"')
        return colour.lower()
