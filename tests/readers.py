"""Reading a report as people and programs do, and the sites that are hard to report on."""

import io
import json
import os
import re
import shutil
import subprocess
from functools import cached_property
from html.parser import HTMLParser
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from pypdf import PdfReader
from sites import ROOT, Run, log_of_lives, stops_log

from wearout.reports.writers import pdf
from wearout.reports.writers.documents import render_report

UNFILLED = re.compile(r"\b(nan|NaN|NaT|None(?! shown)|inf|undefined)\b|[{}]|%\(")
HOSTILE = "<img src=x onerror=alert(1)>{{ 7*7 }} [a](b) &amp; %(x)s {n} '</style>"


def program(name):
    """On the path, or where `.ci/run` puts it."""
    found = shutil.which(name) or shutil.which(name, path=ROOT / ".tools" / name / "bin")
    if not found:
        (pytest.fail if os.environ.get("WEAROUT_TEST_ALL") else pytest.skip)(f"{name} is missing")
    return found


class Page(HTMLParser):
    def __init__(self, run):
        super().__init__()
        self.html = render_report(run.context, ["html"])[0]["report.html"].decode()
        self.tags, self.sections, self._parts = [], {}, []
        self._section = []
        self.feed(self.html)
        self.text = " ".join("".join(self._parts).split())

    def section(self, name):
        return " ".join("".join(self.sections[name]).split())

    def tips(self, label):
        charts = (attributes for tag, attributes in self.tags if tag == "svg")
        written = next(each["data-tips"] for each in charts if each.get("aria-label") == label)
        return [tip[:3] for tip in json.loads(written)]

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        self.handle_endtag(tag)
        if tag in ("section", "nav", "footer"):
            self._section = self.sections[dict(attributes).get("id", tag)] = []

    def handle_endtag(self, tag):
        """Each element but a link sets its text apart."""
        if tag != "a":
            self._parts.append(" ")
            self._section.append(" ")

    def handle_data(self, data):
        if self.lasttag not in ("style", "script"):
            self._parts.append(data)
            self._section.append(data)


class Pdf:
    def __init__(self, run):
        if pdf.unavailable_reason() and not os.environ.get("WEAROUT_TEST_ALL"):
            pytest.skip("Pango is missing")
        documents, self.warnings = render_report(run.context, ["pdf"])
        self.content = documents["report.pdf"]
        self.reader = PdfReader(io.BytesIO(self.content))

    @cached_property
    def pages(self):
        return [" ".join(page.split()) for page in self._poppler("-raw").split("\f")[:-1]]

    def faults(self):
        """Words that leave the margins or lie on one another, and pages with no more than their heads."""
        found = []
        for number, page in enumerate(self._poppler("-bbox").split("<page ")[1:], 1):
            width = float(re.match(r'width="(.+?)"', page)[1])
            words = [
                (*map(float, word[:4]), word[4])
                for word in re.findall(r'xMin="(.+?)" yMin="(.+?)" xMax="(.+?)" yMax="(.+?)">(.*?)<', page)
            ]
            found += [(number, "outside", word[4]) for word in words if word[0] < 41 or word[2] > width - 41]
            found += [(number, "overlap", a[4], b[4]) for a, b in combinations(words, 2) if _overlap(a, b)]
            found += [(number, "blank")] * (len(words) < 30)
        return found

    def fills(self):
        """How far down each page its text reaches, as a share of the height above its foot."""
        found = []
        for page in self._poppler("-bbox").split("<page ")[1:]:
            *lines, foot = sorted({round(float(y)) for y in re.findall(r'yMax="(.+?)"', page)})
            found.append(lines[-1] / foot)
        return found

    def marks(self):
        """The page of each section, by its bookmark."""
        outline = (mark for mark in self.reader.outline if not isinstance(mark, list))
        return {mark.title: self.reader.get_destination_page_number(mark) + 1 for mark in outline}

    def _poppler(self, mode):
        command = [program("pdftotext"), mode, "-", "-"]
        return subprocess.run(command, input=self.content, capture_output=True, check=True).stdout.decode()


def _overlap(one, other):
    """A word's box is taller than its letters."""
    across = min(one[2], other[2]) - max(one[0], other[0])
    down = min(one[3], other[3]) - max(one[1], other[1])
    return across > 1 and down > 0.5 * min(one[3] - one[1], other[3] - other[1])


def named_run(name, settings="", items=6):
    """Items that wear out, with `name(kind, number)` for every name. The last month is a bad one."""
    random, rows = np.random.default_rng(3), []
    for at in range(items):
        hours = np.append(np.cumsum(1400 * random.weibull(4, 12)), 17_000 + 30 * np.arange(12) + at)
        rows += [
            (
                name("asset", at // 2),
                name("part", at),
                name("mode", nth % 6),
                start,
                3 + random.integers(9),
                "secret",
            )
            for nth, start in enumerate(pd.Timestamp("2023-01-01") + pd.to_timedelta(hours.round(), "h"))
        ]
    log = pd.DataFrame(rows, columns=["Asset", "Component", "Mode", "Start", "Hours", "Description"])
    run = Run(log.to_csv(index=False), settings=f"site.observed_until = 2024-12-31\n{settings}")
    run.site_name = name("site", 0)
    return run


def long_name(kind, number):
    """Eighty characters: of words for some, and with no space for others."""
    words = f"{kind} {number} of the North Works hydraulic main power unit, downstream of the second cooler"
    return (words.upper().replace(" ", "W") if number % 2 else words).ljust(80, "x")[:80]


ODD_SITES = {
    "one event": lambda: Run("Asset,Date,Hours\nA,2025-03-14,2"),
    "a month with no failure": lambda: Run(
        "Asset,Date,Hours\nA,2025-03-14,2", settings="site.observed_until = 2026-05-31"
    ),
    "only planned work": lambda: Run("Asset,Date,Hours,Work Type\nA,2025-03-14,2,PM"),
    "only idle time": lambda: Run("Asset,Date,Hours,Work Type\nA,2025-03-01,744,idle"),
    "no durations": lambda: Run("Asset,Date,Cost\nA,2025-03-14,-2\nB,2025-03-15,"),
    "no rows yet": lambda: Run(
        "Asset,Date,Hours\nA,2025-03-14,2", settings="site.observed_from = 2025-01-01", period="2025-02"
    ),
    "a log that has ended": lambda: Run(log_of_lives({("A", ""): [24.0] * 30}), period="2022-03"),
    "bare lives": lambda: Run(
        ("100\n120\n130\n150\n90", 'type = "lives"'),
        settings="site.observed_until = 2025-03-31",
        items="asset,type\nsite,pump",
    ),
}


def doubtful_run():
    days = pd.date_range("2024-01-01", periods=60, freq="7D").date
    rows = [("Conveyor", day, 3, "Z9") for day in days] + [("gone", day, 3, "CM") for day in days[:10]]
    rows += [("Conveyer", "2025-02-01", 300, "CM"), ("Conveyer", "2025-02-03", 1, "CM")]
    rows += [("quick", f"2024-{month:02}-0{day}", 3, "CM") for month in range(1, 13) for day in (1, 2)]
    log = stops_log(rows, "Asset,Date,Hours,Work Type")
    return Run(log, source='confirmed = ["unknown_kinds"]', period="2025-02")
