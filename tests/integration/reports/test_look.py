"""A site's logo and colour, and the axes of charts."""

import io
import math
from pathlib import Path
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from wearout.reports.charts.axes import Axis, linear_axis, log_axis
from wearout.reports.charts.plot import Plot
from wearout.reports.language import Language
from wearout.reports.palette import Palette, contrast
from wearout.transforms.core.errors import InputError
from wearout.transforms.settings.logo import read_logo
from wearout.transforms.settings.site import parse_settings

SVG = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 3">{}</svg>'
ENGLISH = Language("en")


def png(colour):
    Image.new("RGB", (30, 10), colour).save(content := io.BytesIO(), "PNG")
    return content.getvalue()


def test_a_logo_is_archived_and_a_new_one_revises_the_month(wearout):
    Path("site").mkdir()
    Path("site/log.csv").write_text("Asset,Date,Hours\nA,2025-03-14,2\n")
    Path("site/wearout.toml").write_text(
        'report = { logo = "logo.png", colour = "#7A1F2B" }\n[[sources]]\npath = "*"'
    )
    missing = wearout("check", "site")
    assert missing.code == 2
    assert "report.logo" in missing.err
    Path("site/logo.png").write_bytes(b"no picture")
    assert "logo.png: the logo is no PNG or JPEG picture." in wearout("check", "site").err
    Path("site/logo.png").write_bytes(png("red"))
    first = wearout("run", "site", "--formats", "html", "--json")
    (kept,) = [each for each in first.manifest["inputs"] if each["role"] == "logo"]
    assert Path("site/archive/raw", kept["sha256"]).read_bytes() == png("red")
    page = Path(first.json["run_dir"], "report.html").read_text("utf-8")
    assert 'src="data:image/png;base64,' in page
    assert "#7a1f2b" in page
    assert "#17557d" not in page
    Path("site/logo.png").write_bytes(png("blue"))
    assert wearout.run("site").json["run_id"] == "2025-03.r2"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (SVG.format('<image href="other.png"/>'), "refers to another file"),
        (SVG.format("<style>@import 'other.css';</style>"), "refers to another file"),
        (SVG.format("""<rect fill="url( 'other.svg#a')"/>"""), "refers to another file"),
        ("<html/>", "no SVG drawing"),
        ("<svg", "no SVG drawing"),
    ],
)
def test_a_drawing_that_cannot_be_embedded_is_refused(content, cause):
    with pytest.raises(InputError, match=f"logo.svg: .*{cause}"):
        read_logo("logo.svg", content.encode())


def test_a_drawing_may_refer_to_its_own_parts():
    content = SVG.format("""<use href="#a" fill="url('#b')"/>""").encode()
    assert read_logo("logo.SVG", content) == ("image/svg+xml", content)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ('colour = "red; }"', "report.colour: .* is no colour"),
        ("targets.availability = 97", "such as `0.97`"),
    ],
)
def test_a_bad_setting_is_explained(line, said):
    with pytest.raises(InputError, match=said):
        parse_settings(f'[[sources]]\npath = "a"\n[report]\n{line}'.encode())


def test_contrast_is_that_of_the_guidelines():
    assert (contrast("#000000", "#ffffff"), contrast("#767676", "#ffffff")) == pytest.approx(
        (21, 4.54), abs=0.005
    )


@given(st.binary(min_size=3, max_size=3), st.floats(0, 1))
def test_any_colour_reads_on_screen_and_in_grey(colour, strength):
    palette = Palette(f"#{colour.hex()}")
    assert contrast(palette.accent, palette.wash) >= 4.5
    assert contrast(*palette.shade(strength)) >= 4.5
    assert contrast(palette.accent, palette.muted) >= 2.5


@given(st.floats(1e-6, 1e14), st.floats(2.5, 1e8))
def test_an_axis_covers_its_values_with_a_few_distinct_ticks(high, ratio):
    for axis in (linear_axis(ENGLISH, high), log_axis(ENGLISH, high / ratio + 1e-9, high, "")):
        labels = [label for _, label in axis.ticks]
        assert axis.high >= high * (1 - 1e-8)
        assert 2 <= len(set(labels)) == len(labels) <= 9


def test_a_line_breaks_at_a_gap_and_a_title_stays_text():
    plot = Plot(Axis(0, 4), Axis(0, 1))
    plot.line([0, 1, 2, 3, 4], [0, 1, math.nan, 1, 0], "red")
    picture = ElementTree.fromstring(plot.chart('"><b>\x00&').picture)
    (line,) = [each.get("d") for each in picture.iter() if each.get("stroke") == "red"]
    assert [letter for letter in line if letter.isalpha()] == list("MLML")
    assert picture.get("aria-label") == '"><b> &'
