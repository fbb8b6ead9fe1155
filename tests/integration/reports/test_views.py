"""The HTML report's views in Chromium: from a figure to its events, and from a name to its history."""

import io
import re
import zipfile
from base64 import b64decode
from gzip import decompress
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from browsing import DESK, PHONE, clipped, violations
from plans import WEARING
from playwright.sync_api import expect
from readers import HOSTILE, Page, Pdf, long_name, named_run
from sites import Run, log_of_lives

from wearout.reports.writers import report
from wearout.reports.writers.documents import render_report

FORMULA = '=HYPERLINK("x"), "quoted"\nsecond line'
SOURCE = """
    kinds = { failure = ["CM"], planned = ["PM"], delay = ["WAIT"] }
    columns = { asset = "Asset", component = "Part", kind = "Type", description = "Text" }
"""
SHIFTS = 'calendar.shifts = [{ days = ["mon", "tue", "wed", "fri"], start = "06:00", end = "22:00" }]'
BOTH_WIDTHS = pytest.mark.parametrize("viewport", [DESK, PHONE], ids=["desk", "phone"])


def plant_log():
    """Fourteen months of three diggers. Stops overlap and cross months, and D's hose keeps bursting."""
    random, rows = np.random.default_rng(7), []
    days = pd.date_range("2024-01-01", "2025-02-28")
    for asset in "CDE":
        for part, count in (("drive hose", 8), ("hose", 70 if asset == "D" else 6), ("engine", 14)):
            starts = random.choice(days, count, replace=False) + pd.to_timedelta(
                random.integers(0, 24, count), "h"
            )
            rows += [(asset, part, "CM", start, random.integers(1, 40), f"{part} burst") for start in starts]
        rows += [(asset, "engine", "PM", day, 3, "Oil change") for day in days[4::28] + pd.Timedelta("6h")]
        rows += [
            (asset, "engine", "WAIT", day, 30, "Waiting for trucks")
            for day in random.choice(days, 9, replace=False)
        ]
    rows.append(
        ("D", "engine", "CM", pd.Timestamp("2025-01-30 12:00"), 100, "Crankshaft seized, ask Foreman")
    )
    log = pd.DataFrame(rows, columns=["Asset", "Part", "Type", "Start", "Hours", "Text"]).sort_values("Start")
    return log.assign(
        Cost=random.integers(50, 900, len(log)), Shift=random.choice(["Day", "Night", "Late"], len(log))
    ).reset_index(drop=True)


def plant(settings=""):
    settings = f"site.observed_until = 2025-02-28\n{settings}"
    return Run(plant_log().to_csv(index=False), source=SOURCE, settings=settings)


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    hostile = pd.DataFrame(
        {
            "Asset": f"<script>{HOSTILE}",
            "Part": ["+seal & #1?", "__proto__"] * 4,
            "Type": "CM",
            "Start": pd.date_range("2025-01-03", periods=8, freq="7D"),
            "Hours": 2,
            "Text": [FORMULA, f"</script><!--data-->{HOSTILE}"] * 4,
            "Shift": ["@night", "<i>day</i>"] * 4,
        }
    )
    runs = {
        "plant": plant(),
        "shifts": plant(f'site.language = "id"\n{SHIFTS}'),
        "wearing": Run(log_of_lives({("A", "seal"): 8 * WEARING[:5], ("A", "belt"): [900.0]})),
        "long": named_run(long_name, items=3),
        "hostile": Run(
            pd.concat([hostile, hostile[:1]]).to_csv(index=False),
            source=SOURCE,
            settings="site.observed_until = 2025-02-28",
        ),
    }
    folder = tmp_path_factory.mktemp("reports")
    for name, run in runs.items():
        (folder / f"{name}.html").write_text(Page(run).html, "utf-8")
    return folder


def saved(page):
    with page.expect_download() as saving:
        page.get_by_role("button", name="Save these as CSV").click()
    return pd.read_csv(saving.value.path(), encoding="utf-8-sig", keep_default_na=False)


def title(page):
    return page.locator("#view h1")


@pytest.mark.parametrize("name", ["plant", "shifts"])
def test_every_figure_is_what_its_events_add_up_to(visit, name):
    """The report's figures come from the pipeline's tables, and the views' from the script's own sums."""
    pairs = visit(name).evaluate(
        """async () => {
            const data = await loadData(), links = document.querySelectorAll("a[data-view*='figure=']");
            return [...links].map((link) => {
                const { filters } = parseAddress(link.dataset.view);
                const sum = totals(data, filters, select(data, filters)).querySelector(".value").textContent;
                const isShare = link.closest(".bar") && link.textContent.endsWith("%");
                const isOther = isShare || link.closest(".heat, h3, .words, .delays");
                return [filters.figure, link.textContent, sum, Boolean(isOther)];
            });
        }"""
    )
    exact = [(figure, shown, added) for figure, shown, added, is_other in pairs if not is_other]
    assert {figure for figure, *_ in exact} >= {
        *("unplanned_hours", "planned_hours", "delay_hours", "failures", "cost"),
        *("availability", "mtbf_hours", "mttr_hours", "events"),
    }
    assert [each for each in exact if each[1] != each[2]] == []


@BOTH_WIDTHS
def test_a_figure_leads_to_its_rows_and_back_leads_to_the_same_place(visit, viewport):
    page, log = visit("plant", viewport), plant_log()
    figure = page.locator(".tile", has_text="Hours lost to failures").locator(".value a")
    figure.scroll_into_view_if_needed()
    shown, place = figure.inner_text(), page.evaluate("scrollY")
    figure.click()
    expect(page.locator("#view .value")).to_have_text(shown)
    expect(page.locator("#overview")).to_be_hidden()
    row = page.locator("#view tbody tr", has_text="Crankshaft seized, ask Foreman")
    (number,) = log.index[log["Text"].str.startswith("Crankshaft")] + 2
    for expected in ("30 Jan 2025", "D: engine", "It began in an earlier month", f"0.csv, row {number}"):
        expect(row).to_contain_text(expected)
    assert saved(page)["Hours"].sum() == pytest.approx(float(shown.split()[0]))
    assert clipped(page) == []
    assert violations(page) == []
    page.go_back()
    expect(figure).to_be_focused()
    assert page.evaluate("scrollY") == place


@BOTH_WIDTHS
def test_filters_select_what_pandas_selects_and_each_has_its_address(visit, viewport):
    page, log = visit("plant", viewport, "#events?"), plant_log()
    expect(page.locator("#view .value")).to_have_text(str(len(log)))
    if viewport is PHONE:
        page.locator("#view summary").click()
    for name, option in (
        ("asset", "D"),
        ("by.Shift", "Night"),
        ("from", "June 2024"),
        ("to", "September 2024"),
    ):
        chooser = page.locator(f"#view select[name='{name}']")
        chooser.focus()
        chooser.select_option(label=chooser.locator("option", has_text=re.compile(f"^{option}")).inner_text())
        expect(page.locator("#view :is(h1, .scope)", has_text=option)).to_be_visible()
        expect(chooser).to_be_focused()
    wanted = log.query("Asset == 'D' and Shift == 'Night' and '2024-06-01' <= Start < '2024-10-01'")
    found = saved(visit("plant", viewport, "#" + page.url.partition("#")[2]))
    assert sorted(found["Row"]) == list(wanted.index + 2)
    assert pd.to_numeric(found["Cost"]).sum() == wanted["Cost"].sum()
    page.go_back()
    expect(page.locator("#view .scope")).to_contain_text("June 2024 to February 2025")


@BOTH_WIDTHS
def test_the_keyboard_finds_an_item_and_its_view_has_its_history(visit, viewport):
    page, log = visit("plant", viewport), plant_log()
    page.keyboard.press("Tab")
    page.keyboard.type("d HOSE")
    expect(page.locator("#view li a")).to_have_text(["D: hose", "D: drive hose"])
    assert violations(page) == []
    page.keyboard.press("Enter")
    expect(title(page)).to_have_text("D: hose")
    expect(title(page)).to_be_focused()
    sisters = page.locator("#view section", has_text="Beside its sisters").locator("tbody tr")
    year = log.query("Part == 'hose' and Start >= '2024-03-01'").groupby("Asset")["Cost"].sum()
    costs = {row.split(":")[0]: int(row.split()[-1].replace(",", "")) for row in sisters.all_inner_texts()}
    assert costs == year.to_dict()
    latest = log.query("Asset == 'D' and Part == 'hose'").index[-1] + 2
    expect(page.locator("#view .events tbody tr").first).to_contain_text(f"row {latest}")
    expect(page.locator("#view .advised")).to_contain_text("Find the cause")
    assert clipped(page) == []
    assert violations(page) == []
    page.go_back()
    page.go_back()
    expect(page.locator(".verdict")).to_be_visible()


@BOTH_WIDTHS
def test_an_asset_leads_to_its_routine_and_that_to_its_orders(visit, viewport):
    page, log = visit("plant", viewport, "#asset?asset=E"), plant_log()
    expect(page.locator("#view section", has_text="Its parts").locator("tbody tr")).to_have_count(3)
    assert clipped(page) == []
    assert violations(page) == []
    page.locator("#view").get_by_role("link", name="Oil change").first.click()
    expect(title(page)).to_have_text("Oil change")
    assert violations(page) == []
    page.get_by_role("link", name="to filter or save").click()
    assert sorted(saved(page)["Row"]) == list(log.query("Asset == 'E' and Type == 'PM'").index + 2)


def test_an_insight_leads_to_the_rows_that_are_sealed_with_it(visit):
    page, run = visit("plant"), plant()
    page.locator(".actions a").first.click()
    first = run.priorities.query("rank == 1")[["insight_id"]]
    sealed = first.merge(run.insight_events).merge(run.ledger, on="event_id")
    assert sorted(saved(page)["Row"]) == sorted(sealed["row_number"])


def test_a_bar_opens_its_month_by_click_and_by_keyboard_and_a_week_its_jobs(visit):
    page = visit("plant")
    chart = page.locator("#months svg[data-tips]").first
    chart.click(position={"x": chart.bounding_box()["width"] - 25, "y": 40})
    expect(page.locator("#view .scope")).to_have_text("February 2025")
    page.go_back()
    chart.press("ArrowLeft")
    month, hours = page.locator(".tip").inner_text().split(": ")
    chart.press("Enter")
    expect(page.locator("#view .scope")).to_have_text(month)
    expect(page.locator("#view .value")).to_have_text(hours)
    page.go_back()
    load = page.locator("#plan svg[data-tips]:visible")
    load.press("ArrowRight")
    while "0 jobs" in page.locator(".tip").inner_text():
        load.press("ArrowRight")
    jobs = int(re.search(r"(\d+) job", page.locator(".tip").inner_text())[1])
    load.press("Enter")
    expect(page.locator("#view tbody tr")).to_have_count(jobs)


def test_pm_done_on_time_leads_to_its_jobs(visit):
    page = visit("plant")
    figure = page.locator(".tile", has_text="PM done on time").locator(".value a")
    shown = figure.inner_text()
    figure.click()
    expect(page.locator("#view .value")).to_have_text(shown)
    page.locator("#view tbody td:last-child a").first.click()
    expect(page.locator("#view .typed")).to_have_text("Oil change")


def test_typing_filters_without_enter_and_one_back_undoes_it(visit):
    page, log = visit("plant", view="#events?asset=E"), plant_log().query("Asset == 'E'")
    words = page.get_by_label("Words, or an order's number")
    words.press_sequentially("oil ")
    expect(page.locator("#view .scope")).to_contain_text("oil")
    page.keyboard.type("change")
    expect(page.locator("#view .scope")).to_contain_text("oil change")
    assert len(saved(page)) == (log["Text"] == "Oil change").sum()
    page.go_back()
    expect(page.locator("#view .value")).to_have_text(str(len(log)))


def test_a_status_in_the_data_leads_to_its_rows(visit):
    page = visit("hostile", PHONE)
    page.locator("#data").get_by_role("link", name="Duplicate").click()
    expect(page.locator("#view tbody td:first-child")).to_have_text(["0.csv, row 10"])
    assert violations(page) == []
    page.get_by_role("link", name="See the event").click()
    expect(page.locator("#view tbody tr")).to_contain_text("0.csv, row 2")


def test_only_an_item_with_a_life_model_has_curves(visit):
    worn = visit("wearing", view="#item?asset=A&part=seal")
    expect(worn.locator("#view .title", has_text="Cost against interval")).to_be_visible()
    unknown = visit("wearing", view="#item?asset=A&part=belt")
    expect(title(unknown)).to_contain_text("belt")
    assert unknown.locator("#view [data-curves]").count() == 0


def test_long_names_clip_nothing_in_any_view(visit):
    page = visit("long", PHONE)
    page.get_by_role("searchbox", name="Find").fill("part 1")
    for step in ("#view li a", "#view .scope a", "#view a:has-text('to filter')", "#view summary"):
        page.locator(step).first.wait_for()
        assert clipped(page) == []
        page.locator(step).first.click()
    assert clipped(page) == []


@pytest.mark.parametrize(
    "view",
    [
        "#item?asset=nobody&part=x",
        "#asset?",
        "#events?from=soon&kind=constructor&figure=toString&sort=valueOf&event=-5",
        "#events?insight=gone",
        "#job?task=x",
        "#jobs?week=x",
        "#rows?status=lost",
        "#due?from=2025-13",
    ],
)
def test_an_address_that_fits_nothing_says_so(visit, view):
    expect(visit("plant", view=view).locator("#view")).to_contain_text(
        re.compile("nothing by that name|No event")
    )


def test_a_logs_text_stays_text_in_every_view_and_in_the_saved_file(visit):
    page = visit("hostile")
    page.get_by_role("searchbox", name="Find").fill("seal")
    for step, shown in (
        ("#view li a", "+seal & #1?"),
        ("#view .scope a", HOSTILE),
        ("#view a:has-text('to filter')", HOSTILE),
    ):
        page.locator(step).first.click()
        expect(title(page)).to_contain_text(shown)
        expect(page.locator("#view .typed", has_text="HYPERLINK").first).to_have_text(FORMULA)
        page.locator("#view svg").first.hover()
        assert page.locator("img, i, [onerror]").count() == 0
        assert page.locator("script").count() == 2
    rows = saved(page)
    assert set(rows["What the order says"]) == {f"'{FORMULA}", f"</script><!--data-->{HOSTILE}"}
    assert set(rows["Component"]) == {"'+seal & #1?", "__proto__"}
    assert set(rows["Shift"]) == {"'@night", "<i>day</i>"}


def test_a_file_that_would_be_too_large_gives_up_its_oldest_events_and_says_so(visit, reports, monkeypatch):
    whole = (reports / "plant.html").stat().st_size
    monkeypatch.setattr(report, "MOST_BYTES", whole - 500)
    html = Page(plant()).html.encode()
    assert len(html) <= whole - 500
    (reports / "short.html").write_bytes(html)
    page = visit("short", view="#events?")
    expect(page.locator("#view .warning")).to_contain_text(f"of the {len(plant_log())} events")
    assert len(saved(page)) < len(plant_log())
    page.get_by_role("link", name="Report", exact=True).click()
    figure = page.locator(".tile .value a").first
    shown = figure.inner_text()
    figure.click()
    expect(page.locator("#view .value")).to_have_text(shown)
    assert page.locator("#view .warning").count() == 0


@pytest.mark.parametrize("is_shown", [True, False])
def test_a_setting_leaves_the_orders_text_out_of_every_document(is_shown):
    run = plant(f"report.show_order_text = {str(is_shown).lower()}")
    documents, _ = render_report(run.context, ["html", "xlsx", "ics"])
    html = documents["report.html"].decode()
    packed = re.search(r'<script id="packed"[^>]*>(.*?)</script>', html)[1]
    texts = {
        "page": html,
        "views": " ".join(decompress(b64decode(part)).decode() for part in packed.split()),
        "workbook": zipfile.ZipFile(io.BytesIO(documents["plan.xlsx"])).read("xl/sharedStrings.xml").decode(),
        "pdf": " ".join(Pdf(SimpleNamespace(context=run.context)).pages),
    }
    assert {name: "Foreman" in text for name, text in texts.items()} == dict.fromkeys(texts, is_shown)


def test_the_workbook_has_the_months_events_which_add_up_to_page_one():
    run = plant()
    book = io.BytesIO(render_report(run.context, ["xlsx"])[0]["plan.xlsx"])
    events, month = (
        pd.read_excel(book, "Events of the month", engine="openpyxl"),
        run.context.tables.site_kpis(),
    )
    hours = events.groupby("Kind")["Hours in the month"].sum()
    assert hours["Failure"] == pytest.approx(month.unplanned_hours)
    assert events["Failures"].sum() == month.failures
    assert events["Cost"].sum() == plant_log().query("Start >= '2025-02-01'")["Cost"].sum()
    assert list(plant_log()["Shift"][events["Row"] - 2]) == list(events["Shift"])
