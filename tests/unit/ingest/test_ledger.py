"""Every row of a file is in the ledger, whatever else becomes of it."""

import base64
import csv
import io
import random
from dataclasses import replace
from html import escape

import pytest
import xlsxwriter
from sites import TOLERANT, Run, inputs_of

from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.normalise import normalise, read_logs

HEADER = ["Machine", "Start", "Minutes", "Description"]


def messy_sheet(rng):
    """Return the rows of a sheet, the number of its first header, and the numbers of its stops."""
    rows, stops, header = [], [], list(HEADER)
    rows += rng.sample([["Downtime report"], [], ["Printed", "by the night shift"]], rng.randrange(4))
    rows.append(header)
    first_header = len(rows)
    for _ in range(rng.randrange(1, 5)):
        minutes = [rng.randrange(5, 200) for _ in range(rng.randrange(2, 7))]
        for each in minutes:
            cells = {
                "Machine": f"P{rng.randrange(3)}",
                "Start": f"2025-03-{rng.randrange(1, 29):02} {rng.randrange(24):02}:{rng.randrange(60):02}",
                "Minutes": each,
                "Description": f"leak {rng.randrange(10**6)}",
                "Line": "North",
            }
            rows.append([cells[name] for name in header])
            stops.append(len(rows))
        total = ["Total", *(sum(minutes) if name == "Minutes" else "" for name in header[1:])]
        template = ["0" if name == "Minutes" else "" for name in header]
        rows += rng.sample([[], total, ["Checked and signed"], template, header], rng.randrange(4))
        if rng.random() < 0.3:
            header = rng.choice([["Machine", "Line", *HEADER[1:]], [*HEADER, "Line"], HEADER[::-1]])
            rows.append(header)
    return rows, first_header, stops


def as_csv(sheets):
    out = io.StringIO()
    csv.writer(out).writerows(*sheets.values())
    return out.getvalue().encode()


def as_xlsx(sheets):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        for title, rows in sheets.items():
            page = book.add_worksheet(title)
            for at, row in enumerate(rows):
                page.write_row(at, 0, row)
    return out.getvalue()


def as_html(sheets):
    (rows,) = sheets.values()
    lines = ("<tr>" + "".join(f"<td>{escape(str(cell))}" for cell in row) for row in rows)
    return f"<html><style>td {{ color: red }}</style><table>{''.join(lines)}</table>".encode()


def as_mhtml(sheets):
    return (
        b'MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary="part"\r\n\r\n--part\r\n'
        b"Content-Type: text/html\r\nContent-Transfer-Encoding: base64\r\n\r\n"
        + base64.encodebytes(as_html(sheets))
        + b"\r\n--part--\r\n"
    )


def as_xml(sheets):
    def cell(at, value):
        kind = "Number" if isinstance(value, int) else "String"
        return f'<Cell ss:Index="{at}"><Data ss:Type="{kind}">{escape(str(value))}</Data></Cell>'

    def table(rows):
        filled = (
            (at, [cell(*each) for each in enumerate(row, 1) if each[1] != ""])
            for at, row in enumerate(rows, 1)
        )
        return "".join(f'<Row ss:Index="{at}">{"".join(cells)}</Row>' for at, cells in filled if cells)

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    pages = (
        f'<Worksheet ss:Name="{title}"><Table>{table(rows)}</Table></Worksheet>'
        for title, rows in sheets.items()
    )
    book = f'<Workbook xmlns="{space}" xmlns:ss="{space}">{"".join(pages)}</Workbook>'
    return f'<?xml version="1.0"?>{book}'.encode()


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("save", [as_csv, as_html, as_mhtml, as_xlsx, as_xml])
@pytest.mark.slow
def test_the_ledger_has_each_filled_row_once_and_uses_just_the_stops(save, seed):
    rng = random.Random(f"{save.__name__} {seed}")
    is_book = save in (as_xlsx, as_xml)
    made = {title: messy_sheet(rng) for title in (["Jan", "Feb"] if is_book else [""])}
    sheets = {title: rows for title, (rows, _, _) in made.items()}
    if is_book:
        sheets |= {"Lists": [["Owner", "Colour"], ["North", "red"]], "Sums": [[1, 2], [], [3]]}
    filled = {(title, at) for title, rows in sheets.items() for at, row in enumerate(rows, 1) if any(row)}
    headers = {(title, header) for title, (_, header, _) in made.items()}

    ledger = Run(save(sheets)).ledger
    places = list(zip(ledger["sheet"], ledger["row_number"], strict=True))
    assert sorted(places) == sorted(filled - headers)
    used = {place for place, status in zip(places, ledger["status"], strict=True) if status == "used"}
    assert used == {(title, at) for title, (_, _, stops) in made.items() for at in stops}
    assert set(ledger["status"]) <= {"used", "skipped"}


def test_two_sources_that_share_a_workbook_list_each_row_once():
    book = as_xlsx(
        {"A": [HEADER, ["P1", "2025-03-03", 5, "leak"]], "B": [["Asset", "Date"], ["P2", "2025-03-04"]]}
    )
    inputs = inputs_of((book, 'sheet = "B"'), source='sheet = "A"')
    inputs = replace(inputs, files=(replace(inputs.files[0], source=0), *inputs.files))
    ledger = normalise(inputs, read_logs(inputs)).tables["ledger"]
    assert ledger[["sheet", "row_number", "status"]].to_numpy().tolist() == [
        ["A", 2, "used"],
        ["B", 2, "used"],
    ]


def test_sheets_whose_headers_were_renamed_are_one_log_and_a_copy_is_not_counted_again():
    old, new = (
        ["Date", "Vehicle", "Shift", "Cause", "Minutes"],
        ["Date", "Machine", "Shift", "Cause", "Downtime (min)"],
    )
    rows = [[f"2025-03-{day}", "P1", "Day", "leak", 30] for day in range(11, 17)]
    copy = [[*old, "Cost"], *([*row, 5] for row in rows[:2])]
    run = Run(as_xlsx({"Week 1": [old, *rows[:4]], "Week 2": [new, *rows[4:]], "Copy": copy}))
    assert run.events[["asset", "downtime_hours"]].to_numpy().tolist() == [["P1", 0.5]] * 6


def test_a_forms_rows_for_quiet_days_are_no_failures():
    rows = [f"2025-03-{day},P1,{'30,leak' if day % 4 == 0 else '0,'}" for day in range(10, 22)]
    run = Run("\n".join(["Date,Machine,Minutes,Description", *rows]))
    assert len(run.events) == 3
    assert set(run.skipped.values()) == {"template"}


def test_a_cell_that_spans_rows_of_a_web_page_stands_in_each():
    page = (
        "<table><tr><th>Machine<th colspan=2>Start<th>Description"
        "<tr><td rowspan=2>Press&nbsp;1<td>2025-03-03<td><td>a &lt; b<br>c"
        "<tr><td>2025-03-04<td><td>leak</table>"
    )
    events = Run(page).events
    assert list(events["asset"]) == ["Press 1"] * 2
    assert list(events["description"]) == ["a < b\nc", "leak"]


def test_the_ledger_and_a_refusal_quote_the_value_that_could_not_be_read():
    log = "Machine,Start,Cost\nA,2025-03-03,lots\nA,2025-03-04,5\nA,2025-03-05,5\nA,week 12,5"
    assert Run(log, settings=TOLERANT).ledger["unread"].fillna("").tolist() == ["lots", "", "", "week 12"]
    with pytest.raises(InputError, match=r'first in row 5 .*: "week 12"'):
        Run(log)
    with pytest.raises(InputError, match='"Date" has "spring"'):
        Run("Machine,Date\nA,spring")


def test_the_sheet_of_stops_is_preferred_to_a_longer_one_of_production():
    output = [["Date", "Line", "Shift", "Product", "Tonnes", "Scrap", "Sand", "Cement"]]
    output += [[f"2025-03-{day:02}", "L1", "Day", "Slab", 40, 1, 5, 6] for day in range(1, 29)]
    stops = [
        ["Date", "Start", "End", "Remarks"],
        *([f"2025-03-1{day}", "08:00", "09:00", "leak"] for day in range(5)),
    ]
    book = as_xlsx({"Report": output, "Downtime": stops})
    assert Run(book).events["downtime_hours"].tolist() == [1] * 5
    assert len(Run(book, source='columns.asset = "Line"').events) == 28
