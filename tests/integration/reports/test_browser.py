"""The HTML, opened from a file in headless Chromium."""

import shutil

import pytest
from browsing import DESK, PHONE, clipped, clipped_labels, violations
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from plants import example
from readers import HOSTILE, Page, doubtful_run, long_name, named_run
from sites import Run, stops_log


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    hours = [2, 1500, 30, 0.5, 200, *range(40, 52)]
    rows = [
        (f"Pompa {at}" if at != 2 else "Caf\u00e9", "2025-01-01 00:00", each) for at, each in enumerate(hours)
    ]
    runs = {
        "steel": example("steel-cold-mill"),
        "ammonia": example("ammonia-compressor"),
        "long": named_run(long_name, 'site.language = "id"\nreport.colour = "#ffd200"', items=3),
        "doubtful": doubtful_run(),
        "hostile": named_run(lambda kind, number: f'<script>{HOSTILE}"{number}', items=2),
        "many": Run(
            stops_log(rows, "Asset,Start,Hours"),
            settings='site = { language = "id", observed_until = 2025-03-31 }',
        ),
    }
    folder = tmp_path_factory.mktemp("reports")
    for name, run in runs.items():
        (folder / f"{name}.html").write_text(Page(run).html, "utf-8")
    return folder


@pytest.mark.parametrize(("name", "viewport"), [("steel", DESK), ("ammonia", PHONE), ("long", PHONE)])
def test_axe_finds_no_barrier(visit, name, viewport):
    assert violations(visit(name, viewport)) == []


@pytest.mark.parametrize("name", ["steel", "ammonia", "long"])
def test_a_phone_needs_no_sideways_scrolling_and_no_zoom(visit, name):
    page = visit(name, PHONE)
    assert clipped(page) == []
    sizes = page.eval_on_selector_all(
        "svg:visible text",
        "texts => texts.map(each => each.getAttribute('font-size') * each.getScreenCTM().a)",
    )
    assert min(sizes) > 8
    assert clipped_labels(page) == []


@pytest.mark.parametrize("name", ["steel", "ammonia", "doubtful"])
def test_a_phone_has_the_verdict_and_the_first_action_on_its_first_screen(visit, name):
    page = visit(name, PHONE)
    for wanted in (".verdict", ".actions .what"):
        box = page.locator(wanted).first.bounding_box()
        assert box["y"] + box["height"] <= PHONE["height"]


def test_without_scripts_it_says_the_same_and_has_no_dead_link(visit):
    plain, scripted = visit("steel", java_script_enabled=False), visit("steel")
    assert plain.locator("button:visible, input:visible").count() == 0
    assert plain.locator("a[href*='?']:visible").count() == 0
    assert plain.locator("#critical_items svg").first.is_visible()
    assert "".join(plain.inner_text("main").split()) == "".join(scripted.inner_text("main").split())


def test_a_table_sorts_by_value_in_the_sites_language_and_filters(visit):
    section = visit("many").locator("#losses")
    losses, names = (section.locator(f"tbody tr:visible td:nth-child({at})") for at in (4, 1))
    header = section.locator("th").nth(3)
    header.locator("button").click()
    assert [each.split()[0] for each in losses.all_inner_texts()[:3]] == ["1.500", "200,0", "51,0"]
    header.locator("button").press("Enter")
    assert [each.split()[0] for each in losses.all_inner_texts()[:3]] == ["0,5", "2,0", "30,0"]
    assert header.get_attribute("aria-sort") == "ascending"
    section.locator("th button").first.click()
    assert names.all_inner_texts()[:4] == ["Caf\u00e9", "Pompa 0", "Pompa 1", "Pompa 3"]
    section.get_by_role("searchbox").fill("CAFE")
    assert names.all_inner_texts() == ["Caf\u00e9"]


def test_a_chart_shows_its_values_to_the_pointer_and_the_keyboard(visit):
    page = visit("steel")
    chart, tip = page.locator("#months svg[data-tips]").first, page.locator(".tip")
    chart.hover(position={"x": chart.bounding_box()["width"] - 25, "y": 40})
    assert tip.inner_text() == "October 2019: 71.6\u00a0h"
    chart.press("ArrowLeft")
    assert tip.inner_text() == "September 2019: 23.5\u00a0h"
    page.mouse.move(1, 1)
    assert not tip.is_visible()


def test_a_logs_text_stays_text(visit):
    page = visit("hostile")
    assert f"<script>{HOSTILE}" in page.inner_text("h1")
    assert page.locator("script").count() == 2
    assert page.locator("img, link, [onerror]").count() == 0
    page.locator("#patterns svg[data-tips]:visible").hover()
    assert f"<script>{HOSTILE}" in page.locator(".tip").inner_text()
    assert page.locator("img").count() == 0


def test_every_link_has_its_place(visit):
    targets = visit("ammonia").eval_on_selector_all(
        "main a[href]:not([data-view])",
        "links => links.map(link => document.querySelectorAll(link.getAttribute('href')).length)",
    )
    assert set(targets) == {1}


def test_the_index_lists_every_run_and_the_trend_of_the_latest_revisions(visit, wearout, reports, tmp_path):
    log = tmp_path / "log.csv"
    log.write_text("Asset,Date,Hours\nA,2025-01-14,2\nA,2025-03-03,5\nA,2025-04-20,1\n")
    wearout.run(log, "--out", "site", "--period", "2025-01")
    wearout.run("site", "--period", "2025-03")
    (tmp_path / "site" / "logs" / "log.csv").write_text(log.read_text().replace(",5", ",7"))
    wearout("run", "site", "--period", "2025-03", "--formats", "html")
    key = Ed25519PrivateKey.generate().private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    (tmp_path / "key").write_bytes(key)
    assert wearout("sign", "site", "2025-03.r1", "--key", "key", "--name", "<b>Quality</b>").code == 0
    archive = shutil.copytree(tmp_path / "site" / "archive", reports / "archive")
    page = visit("archive/index", PHONE)
    rows = [" ".join(row.split()) for row in page.locator("tbody tr").all_inner_texts()]
    assert [row.partition(",")[0] for row in rows] == [
        "March 2025 Revision 2",
        "Replaced Revision 1",
        "January 2025 Revision 1",
    ]
    for row, expected in zip(
        rows,
        (("7.0 h", "replaces revision 1", "Nobody"), ("5.0 h", "replaced by revision 2", "<b>Quality</b>")),
        strict=False,
    ):
        assert [each for each in expected if each not in row] == []
    links = page.eval_on_selector_all("a", "links => links.map(link => link.getAttribute('href'))")
    assert all((archive / link).is_file() for link in links)
    chart = page.locator("svg[data-tips]").first
    for expected in ("January 2025: 2.0\u00a0h", "March 2025: 7.0\u00a0h"):
        chart.press("ArrowRight")
        assert page.locator(".tip").inner_text() == expected
    assert violations(page) == []
    assert clipped(page) == []
    assert clipped_labels(page) == []
    assert wearout("verify", "site").code == 0

    page.get_by_role("link", name="March 2025").click()
    assert "Hours: 5\u00a0h" in page.inner_text("#data")
    page.get_by_role("link", name="All months", exact=True).click()
    assert page.url == (archive / "index.html").as_uri()


def test_a_copy_outside_the_archive_does_not_point_to_an_index(visit):
    assert visit("steel").locator("a[href*='index.html']").count() == 0
