"""The PDF, as Poppler, pypdf and veraPDF read it."""

import io
import os
import re
import subprocess
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from PIL import Image
from plants import example
from readers import HOSTILE, ODD_SITES, UNFILLED, Page, Pdf, doubtful_run, long_name, named_run, program
from sites import Run, stops_log

from wearout.reports.names import shortened
from wearout.reports.writers import pdf, report
from wearout.transforms.settings.inputs import InputFile

APPENDIX = "Appendix: for engineers and auditors"


@pytest.fixture(scope="module")
def steel():
    return Pdf(example("steel-cold-mill"))


@pytest.fixture(scope="module")
def crowded():
    """Long names, in Indonesian, on the shorter paper, with a logo in printer's colours."""
    settings = 'site.language = "id"\nreport = { paper = "Letter", colour = "#ffd200" }'
    run = named_run(long_name, settings, items=4)
    Image.new("CMYK", (1500, 600), (0, 200, 200, 0)).save(logo := io.BytesIO(), "JPEG")
    run.inputs = replace(
        run.inputs, files=(*run.inputs.files, InputFile("logo", "logo.jpg", logo.getvalue()))
    )
    return Pdf(run)


def test_html_and_pdf_tell_the_same_story(steel):
    page = Page(example("steel-cold-mill"))
    for expected in ("October 2019", "71.6 h", "98.1%", "90.4%", "63 rows read"):
        assert expected in steel.pages[0]
        assert expected in page.text[: page.text.index("Contents")]
    for expected in (
        "Where the losses are",
        "206.6 h",
        "Running hours since a repair",
        "The plan",
        "Round the clock",
    ):
        assert expected in " ".join(steel.pages[1:])
        assert expected in page.text


def test_the_contents_and_the_bookmarks_lead_to_each_section(steel):
    marks = steel.marks()
    sections = list(marks)[list(marks).index("Contents") + 1 :]
    assert {"The month", "The critical items", "The data"} < set(sections)
    for title in sections:
        assert title in steel.pages[marks[title] - 1]
        listed = "Appendix" if title == APPENDIX else shortened(title, 34)
        assert re.search(rf"{re.escape(listed)}[ .]+{marks[title]}\b", steel.pages[1])


def test_every_later_page_has_its_head_and_its_number(steel):
    for number, page in enumerate(steel.pages[1:], 2):
        assert "Cold mill \u00b7 October 2019" in page
        assert f"{number} / {len(steel.pages)}" in page


def test_the_paper_is_a_setting(steel, crowded):
    sizes = [[round(side) for side in each.reader.pages[0].mediabox[2:]] for each in (steel, crowded)]
    assert sizes == [[595, 842], [612, 792]]


def test_verapdf_finds_pdf_a_3(steel, crowded, tmp_path):
    verapdf = Path(program("verapdf"))
    for name, each in (("steel", steel), ("crowded", crowded)):
        (tmp_path / f"{name}.pdf").write_bytes(each.content)
    # conda-forge's build brings its own Java.
    path = {"PATH": f"{verapdf.parent}{os.pathsep}{os.environ['PATH']}"}
    command = [verapdf, "--flavour", "3b", "--format", "text", "--verbose", "steel.pdf", "crowded.pdf"]
    said = subprocess.run(command, cwd=tmp_path, env=os.environ | path, capture_output=True, text=True)
    assert re.findall(r"^(PASS|FAIL)", said.stdout, re.MULTILINE) == ["PASS", "PASS"], said
    assert len(crowded.reader.pages[0].images) == 1
    assert steel.warnings == []
    assert crowded.warnings == []


def test_the_main_tables_are_attached_without_free_text(steel, crowded):
    kpis = pd.read_csv(io.BytesIO(*steel.reader.attachments["kpis.csv"]))
    assert kpis.query("period == '2019-10'")["unplanned_hours"].sum() == pytest.approx(71.6, abs=0.05)
    attached = {name: content.decode() for name, (content,) in crowded.reader.attachments.items()}
    assert {"kpis.csv", "pareto.csv", "advice.csv", "schedule.csv"} <= set(attached)
    assert long_name("asset", 0) in attached["pareto.csv"]
    assert not [name for name, text in attached.items() if "secret" in text or long_name("mode", 0) in text]


def test_nothing_is_clipped_or_overlaps(steel, crowded):
    assert steel.faults() == []
    assert crowded.faults() == []


def test_page_one_stays_one_page(crowded):
    assert "baris dibaca" in crowded.pages[0]
    assert "rows read" in Pdf(doubtful_run()).pages[0]


@pytest.mark.parametrize("site", ["one event", "a month with no failure"])
def test_an_odd_site_has_clean_pages(site):
    made = Pdf(ODD_SITES[site]())
    assert made.faults() == []
    assert UNFILLED.findall(" ".join(made.pages)) == []


def test_ten_thousand_items_keep_to_ten_pages_and_none_is_half_empty():
    """Each has failed once, and the worst are critical."""
    start = pd.Timestamp("2025-01-01") + pd.to_timedelta(range(10_000), "h") / 2
    rows = ((f"M{at // 10}", f"part {at % 10}", when, 1 + at % 7) for at, when in enumerate(start))
    made = Pdf(
        Run(stops_log(rows, "Asset,Component,Start,Hours"), settings="site.observed_until = 2025-07-31")
    )
    before_appendix = made.marks()[APPENDIX] - 1
    assert before_appendix <= 10
    assert min(made.fills()[:before_appendix]) > 0.6
    assert "of 10,000. The whole list is in plan.xlsx." in " ".join(made.pages)
    assert made.reader.attachments["advice.csv"][0].count(b"\n") == 1 + 10_000


def test_a_report_that_would_be_too_long_shortens_its_lists_and_keeps_every_section(monkeypatch):
    whole = Pdf(example("utility-transformer"))
    most = whole.marks()["The data"] - 1
    monkeypatch.setattr(report, "MOST_PAGES", most)
    shorter = Pdf(example("utility-transformer"))
    assert shorter.marks()["The data"] <= most
    assert list(shorter.marks()) == list(whole.marks())


def test_page_one_has_no_empty_tile_no_missing_target_and_no_command():
    for run in (ODD_SITES["a month with no failure"](), doubtful_run()):
        assert not re.findall("not set|Not available|wearout |\\.toml|\\(MTTR\\) \u2013", Pdf(run).pages[0])


def test_figures_after_an_arabic_name_keep_their_order():
    log = "Asset,Component,Date,Hours\nA,\u0645\u0636\u062e\u0629,2025-03-14,9\nB,seal,2025-03-15,1"
    assert "\u0645\u0636\u062e\u0629\u200e (100%)" in Page(Run(log)).section("losses")


def test_a_logs_text_stays_text():
    run = Run(f"Asset,Date,Hours\n=1+1 {HOSTILE},2025-03-14,2")
    run.site_name = '"; } <link rel=attachment href=README.md>'
    made = Pdf(run)
    assert HOSTILE in made.pages[0]
    assert run.site_name in made.pages[1]
    assert b"\n'=1+1 <img" in made.reader.attachments["advice.csv"][0]
    assert all(name.endswith(".csv") for name in made.reader.attachments)


def test_a_page_that_names_a_file_is_refused(steel, tmp_path):
    Image.new("RGB", (2, 2)).save(tmp_path / "dot.png")
    with pytest.raises(RuntimeError, match="tried to fetch"):
        pdf.PdfRenderer().count_pages(f'<img src="{(tmp_path / "dot.png").as_uri()}">')


def test_a_missing_glyph_names_a_font_and_drops_the_claim_to_pdf_a(steel):
    made = Pdf(Run("Asset,Date,Hours\nPump \U0010fffd,2025-03-14,2"))
    (warning,) = made.warnings
    assert re.search(r"U\+10FFFD.*not PDF/A.*apt-get install fonts-noto-core", warning, re.DOTALL)
    assert made.reader.xmp_metadata is None
    assert steel.reader.xmp_metadata.pdfaid_part == "3"
    assert "fonts-noto-cjk fonts-noto-core" in pdf._fonts_to_install({"\u6cf5", "\u0e01"})
