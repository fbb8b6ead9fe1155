"""Every language has every message, and its own numbers, dates and money."""

import json
import re
import runpy
from dataclasses import replace
from datetime import date
from types import SimpleNamespace
from typing import get_args

import pytest
from babel.messages import pofile
from plants import example
from readers import UNFILLED, Page
from sites import ROOT

from wearout.reports import language
from wearout.reports.language import Language
from wearout.reports.writers import templating
from wearout.reports.writers.documents import render_report
from wearout.transforms.settings.site import Site

CODES = [code for code in get_args(Site.model_fields["language"].annotation) if code != "en"]


def catalogue(code):
    with (ROOT / "templates" / "locale" / f"{code}.po").open("rb") as file:
        return {each.id: each for each in pofile.read_po(file, abort_invalid=True) if each.id}


def placeholders(text):
    return set(re.findall(r"\{\w*\}|%\(\w+\)s", text))


def in_language(name, code):
    context = example(name).context
    site = context.settings.site.model_copy(update={"language": code})
    return SimpleNamespace(
        context=replace(context, settings=context.settings.model_copy(update={"site": site}))
    )


def test_each_language_has_a_catalogue_and_each_catalogue_a_language():
    assert sorted(path.stem for path in (ROOT / "templates" / "locale").iterdir()) == sorted(CODES)


@pytest.mark.parametrize("code", CODES)
def test_every_message_is_translated_with_its_placeholders(code):
    wanted, found = runpy.run_path(str(ROOT / "tools" / "translations.py"))["messages"](), catalogue(code)
    assert set(found) == set(wanted), "run make translations"
    for message in found.values():
        source, texts = (
            (message.id[1], message.string) if message.pluralizable else (message.id, [message.string])
        )
        assert all(texts), source
        assert (placeholders(texts[-1]), message.fuzzy) == (placeholders(source), False), source


class Shouting:
    """A language that is English in capitals."""

    def gettext(self, message):
        return re.sub(
            r"\{\w+\}|%\(\w+\)s|([a-z])", lambda found: (found[1] or "").upper() or found[0], message
        )

    def ngettext(self, one, many, n):
        return self.gettext(many)


@pytest.mark.parametrize("name", ["steel-cold-mill", "ammonia-compressor", "cement-finish-mill"])
def test_no_english_word_bypasses_the_catalogue(name, monkeypatch):
    """Whatever is still in lower case is a name from the site's files, or a word of Babel's."""
    monkeypatch.setattr(language, "_translations", lambda code: Shouting())
    monkeypatch.setattr(templating, "_environment", templating._environment.__wrapped__)
    page = Page(in_language(name, "id"))
    labels = [each.get(key) or "" for _, each in page.tags for key in ("aria-label", "placeholder")]
    tips = [tip[2] for _, each in page.tags for tip in json.loads(each.get("data-tips", "[]"))]
    said = [page.text, *labels, *tips]
    t, files = Language("id"), [path for path in (ROOT / "data" / name).rglob("*.*") if path.suffix != ".md"]
    known = " ".join(
        [
            *(f"{path.name} {path.read_text('utf-8')}" for path in files),
            *(t.day(date(2025, month, day), "EEE MMM MMMM") for month in range(1, 13) for day in range(1, 8)),
            "dan rb jt wearout settle",
            *in_language(name, "id").context.tables["insights"]["insight_id"],
            "Bartlett Mann",
            "used repaired",  # Lowered after they are translated.
        ]
    )
    assert set(re.findall(r"[a-z]{2,}", " ".join(said))) - set(re.findall(r"[a-z]{2,}", known)) == set()


def test_the_report_in_indonesian():
    run = in_language("steel-cold-mill", "id")
    page = Page(run)
    for expected in ("Oktober 2019", "71,6 jam", "98,1%", "Cari penyebabnya", "Jam operasi sejak perbaikan"):
        assert expected in page.text
    assert ("html", {"lang": "id"}) in page.tags
    assert UNFILLED.findall(page.text) == []
    assert page.tips("Jam hilang akibat kerusakan")[-1][2] == "Oktober 2019: 71,6\u00a0jam"
    assert b"rencana pemeliharaan" in render_report(run.context, ["xlsx", "ics"])[0]["plan.ics"]


@pytest.mark.parametrize(
    ("code", "currency", "expected"),
    [
        ("en", "IDR", ["1,234.5", "IDR 1,500,000", "IDR 2.35bn", "0.0012", "17 August 2025"]),
        ("en", "EUR", ["1,234.5", "\u20ac1,500,000", "\u20ac2.35bn", "0.0012", "17 August 2025"]),
        ("id", "IDR", ["1.234,5", "Rp 1.500.000", "Rp 2,35 M", "0,0012", "17 Agustus 2025"]),
    ],
)
def test_numbers_money_and_dates_follow_the_language(code, currency, expected):
    t = Language(code, currency)
    shown = [
        t.number(1234.5, 1),
        t.money(1.5e6),
        t.money(2.345678e9, True),
        t.plain(0.00123, 2),
        t.day(date(2025, 8, 17)),
    ]
    assert [each.replace("\u00a0", " ") for each in shown] == expected
