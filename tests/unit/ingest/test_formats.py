"""One log, saved in the ways that people and programs save files, gives one set of events."""

import csv
import gzip
import io
import json
import random
import zipfile
from datetime import datetime, time, timedelta

import pandas as pd
import pyarrow as pa
import pytest
import xlsxwriter
import xlwt
from hypothesis import example, given
from hypothesis import strategies as st
from odf import opendocument, table, text
from sites import Run, example_log

from wearout.transforms.core.errors import InputError
from wearout.transforms.ingest.formats import read_sheets, sheet
from wearout.transforms.ingest.formats.typed import as_text, typed_cells
from wearout.transforms.ingest.side_files.lives import read_lives

HEADER = ["Machine", "Start", "End", "Downtime (h)", "Cost", "Description"]
ROWS = [
    ["007", datetime(2025, 3, 14), datetime(2025, 3, 15, 6), 30.0, 1250.125, 'Lager heiß, 5" €'],
    ["NA", datetime(2025, 3, 20, 8, 30), datetime(2025, 3, 20, 10), 1.5, 80.0, "two\nlines; of text"],
    ["NA", datetime(2025, 3, 29, 23), datetime(2025, 3, 30, 1, 15), 2.25, 12.5, "=1+1"],
]


def as_csv(rows=(HEADER, *ROWS), encoding="utf-8", mark=".", **dialect):
    out = io.StringIO()
    cells = [
        [str(cell).replace(".", mark) if isinstance(cell, float) else cell for cell in row] for row in rows
    ]
    csv.writer(out, **dialect).writerows(cells)
    return out.getvalue().encode(encoding)


def as_xlsx(sheets, merge=None, **options):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"strings_to_formulas": False, **options}) as book:
        forms = {datetime: "dd/mm/yyyy hh:mm", time: "hh:mm", timedelta: "hh:mm"}
        formats = {kind: book.add_format({"num_format": form}) for kind, form in forms.items()}
        for name, rows in sheets.items():
            page = book.add_worksheet(name)
            for area in merge or ():
                page.merge_range(area, "")
            for at, row in enumerate(rows):
                for column, cell in enumerate(row):
                    value = cell / timedelta(days=1) if isinstance(cell, timedelta) else cell
                    page.write(at, column, value, formats.get(type(cell)))
    return out.getvalue()


def as_xls():
    book, out = xlwt.Workbook(), io.BytesIO()
    page = book.add_sheet("Log")
    for at, row in enumerate([HEADER, *ROWS]):
        for column, cell in enumerate(row):
            page.write(
                at,
                column,
                cell,
                xlwt.easyxf(num_format_str="M/D/YY h:mm" if isinstance(cell, datetime) else "General"),
            )
    book.save(out)
    return out.getvalue()


def as_ods():
    """The last two rows share one merged cell for the machine."""
    book, page, out = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Log"), io.BytesIO()
    for at, row in enumerate([HEADER, *ROWS]):
        line = table.TableRow(parent=page)
        for column, value in enumerate(row):
            if (at, column) == (3, 0):
                table.CoveredTableCell(parent=line)
            elif isinstance(value, datetime):
                table.TableCell(parent=line, valuetype="date", datevalue=value.isoformat())
            elif isinstance(value, float):
                table.TableCell(parent=line, valuetype="float", value=value)
            else:
                cell = table.TableCell(
                    parent=line, valuetype="string", numberrowsspanned=1 + ((at, column) == (2, 0))
                )
                for part in value.split("\n"):
                    text.P(parent=cell, text=part)
    book.spreadsheet.addElement(page)
    book.write(out)
    return out.getvalue()


def as_json(row):
    return json.dumps(dict(zip(HEADER, row, strict=True)), default=str)


TOTAL = ["Total", "", "", 33.75, 1342.625, ""]
SAVED = {
    "bom": lambda: as_csv(encoding="utf-8-sig"),
    "cp1252 with decimal commas": lambda: as_csv(encoding="cp1252", mark=",", delimiter=";"),
    "utf-16 with tabs": lambda: as_csv(encoding="utf-16", delimiter="\t"),
    "utf-16 with no mark": lambda: as_csv(encoding="utf-16-le"),
    "bars, quotes and old line ends": lambda: as_csv(
        delimiter="|", quoting=csv.QUOTE_ALL, lineterminator="\r"
    ),
    "sep line": lambda: b"sep=;\r\n" + as_csv(delimiter=";"),
    "no last line end": lambda: as_csv().rstrip(),
    "zeros as formulas": lambda: as_csv().replace(b"007", b'="007"'),
    "trailing separators": lambda: as_csv([HEADER, *([*row, "", ""] for row in ROWS)]),
    "a stray NUL": lambda: as_csv().replace(b"007", b"007\x00") + b"\n" * 1000,
    "a remark on a row of its own": lambda: as_csv(
        [HEADER, ROWS[0], ["", "", "", "", "", "checked"], *ROWS[1:]]
    ),
    "gzip": lambda: gzip.compress(as_csv()),
    "titles, blanks, totals and pages": lambda: as_csv(
        [
            ["Downtime report"],
            ["From:", "2025-03-01", "To:", "2025-03-31"],
            [],
            HEADER,
            ROWS[0],
            [],
            ["Subtotal", "", "", 30.0],
            ["Downtime report"],
            HEADER,
            *ROWS[1:],
            TOTAL,
            ["Printed by the night shift"],
        ]
    ),
    "unit row": lambda: as_csv([[*HEADER[:3], "Downtime", *HEADER[4:]], ["", "", "", "h", "EUR", ""], *ROWS]),
    "other order": lambda: as_csv([row[::-1] for row in (HEADER, *ROWS[::-1])]),
    "xlsx among other sheets": lambda: as_xlsx(
        {
            "Notes": [["Machine", "Owner"], ["007", "North"]],
            "Log": [[], ["", *HEADER], *(["", *row] for row in ROWS), ["", *TOTAL]],
        }
    ),
    "xlsx from 1904": lambda: as_xlsx({"Log": [HEADER, *ROWS]}, date_1904=True),
    "xlsx with a sheet a week": lambda: as_xlsx({"11": [HEADER, ROWS[0]], "12": [HEADER, *ROWS[1:]]}),
    "xlsx with two header rows and merged cells": lambda: as_xlsx(
        {
            "Log": [
                ["Machine", "Start", None, "End", None, "Downtime", "Cost", "Description"],
                [None, "Date", "Time", "Date", "Time"],
                *(
                    [
                        name if at < 2 else None,
                        start.replace(hour=0, minute=0),
                        start.time(),
                        end.replace(hour=0, minute=0),
                        end.time(),
                        end - start,
                        *rest,
                    ]
                    for at, (name, start, end, _, *rest) in enumerate(ROWS)
                ),
            ]
        },
        merge=["A1:A2", "B1:C1", "D1:E1", "F1:F2", "G1:G2", "H1:H2", "A4:A5"],
    ),
    "xls": as_xls,
    "ods": as_ods,
    "parquet": lambda: pd.DataFrame(ROWS, columns=HEADER).astype({"Machine": "category"}).to_parquet(),
    "json lines": lambda: "\n".join(map(as_json, ROWS)).encode(),
    "json list": lambda: f"[{','.join(map(as_json, ROWS))}]".encode(),
}


def test_the_plain_file_is_read_as_written():
    events = Run(as_csv()).events
    assert events[["asset", "downtime_hours", "cost", "description"]].to_numpy().tolist() == [
        [row[0], *row[3:]] for row in ROWS
    ]


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.slow
def test_every_way_of_saving_gives_the_same_events_with_the_same_ids(way):
    run = Run(SAVED[way]())
    pd.testing.assert_frame_equal(run.events, Run(as_csv()).events)
    assert run.verdicts == ["used"] * 3


@pytest.mark.parametrize("name", ["steel-cold-mill", "utility-transformer", "ammonia-compressor"])
@pytest.mark.slow
def test_an_example_opened_in_a_spreadsheet_and_saved(name):
    def typed(cell):
        if cell.count("/") == 2:
            return datetime.strptime(cell, "%m/%d/%Y")
        if ":" in cell:
            return time(*map(int, cell.split(":")))
        return float(cell) if cell.replace(".", "").isdigit() else cell

    rows = [[typed(cell) for cell in line.split(";")] for line in example_log(name).decode().splitlines()]
    pd.testing.assert_frame_equal(Run(as_xlsx({"Sheet1": rows})).events, Run(example_log(name)).events)


@pytest.mark.slow
def test_row_numbers_are_those_a_spreadsheet_shows():
    run = Run(SAVED["titles, blanks, totals and pages"]())
    assert list(run.ledger.query("status == 'used'")["row_number"]) == [5, 10, 11]
    assert run.skipped == {
        1: "title",
        2: "title",
        7: "total",
        8: "header",
        9: "header",
        12: "total",
        13: "caption",
    }
    ledger = Run(SAVED["xlsx with a sheet a week"]()).ledger
    assert ledger[["sheet", "row_number"]].to_numpy().tolist() == [["11", 2], ["12", 2], ["12", 3]]


@pytest.mark.slow
def test_of_two_unlike_sheets_that_are_both_logs_one_is_read_and_the_user_is_asked():
    other = [["Asset", "Date", "Hours", "Cause"], ["NA", datetime(2025, 3, 21), 2.0, "leak"]]
    book = as_xlsx({"A": [HEADER, *ROWS], "B": other})
    run = Run(book)
    assert len(run.events) == 3
    assert run.asked == {"sheet": ["A", "B"]}
    assert len(Run(book, source='sheet = "b"').events) == 1
    with pytest.raises(InputError, match='no sheet "C"'):
        Run(book, source='sheet = "C"')


@pytest.mark.parametrize(
    "log",
    [
        "Date,Hours,Description\n" + '2025-03-14,1.5,"hot; loud; slow"\n' * 9,
        "Stops, March\nDate;Hours\n" + "2025-03-14;1,5\n" * 9,
        "Date;Hours;Description;Shift\n" + "2025-03-14;1,5;hot, loud, slow\n" * 9,
        'Date, Hours, Description\n2025-03-14, 1.5, "hot, loud"\n',
    ],
)
@pytest.mark.slow
def test_separators_inside_cells_do_not_mislead(log):
    assert list(Run(log).events["downtime_hours"]) == [1.5]


def test_unquoted_decimal_commas_are_never_cut_off():
    with pytest.raises(InputError, match="2 shifted cells"):
        Run("Machine,Date,Hours\nA,2025-03-14,1,5\nA,2025-03-15,2,5\n")
    assert Run("Machine,Date,Hours,\nA,2025-03-14,1,x\n").verdicts == ["used"]
    assert list(read_lives("lives.csv", b"hours\n120,5\n80\n", default_asset="A")["hours"]) == [120.5, 80]


def test_a_named_encoding():
    log = b"Machine,Date,Hours\n" + "Пресс".encode("cp1251") + b",2025-03-14,2\n"
    assert list(Run(log, source='encoding = "cp1251"').events["asset"]) == ["Пресс"]


def zipped(name, content):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr(name, content)
    return out.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"\xef\xbb\xbf\r\n", "is empty"),
        (b"Machine,Start,End\n", "header but no rows"),
        (b"Pump,2025-03-01 10:00,5\nFan,2025-03-02 10:00,7\n", "no header row"),
        (b"Name,Colour\nAlpha,red\nBeta,blue\n", "no column holds dates"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x01\x02\x03\x04\x05\x06\x07", "not text|not cp1252"),
        (b"%PDF-1.7", "it is a PDF"),
        (b"<html><table>", "web page"),
        (zipped("log.csv", "a,b"), "zip file, but no workbook"),
        (as_xlsx({"Log": [HEADER]})[:500], "cannot be read as a workbook"),
        (gzip.compress(as_csv())[:-9], "cannot be read as gzip"),
        (b'{"a": 1}\n{"a": \n', "line 2: this is not JSON"),
        (
            "Machine,Date\nMühle ÄÖÜ,2025-03-01\n".encode() + b"M\xfc,2025-03-02\n",
            "line 3: this is not utf-8",
        ),
        (
            b'Date,Machine,Note\n2025-03-01,A,"open\n2025-03-02,B,x\n2025-03-03,C,y\n',
            "row 2: a cell opens a quote",
        ),
        (b'Date,Note,Machine\n2025-03-01,"open,A\n2025-03-02,5" pipe,B\n', "row 2: a cell opens a quote"),
        (b"Date,Note\n2025-03-01," + b"x" * 100_001, "row 2, column 2: the cell has 100,001 bytes"),
        (b"a," * 1000 + b"a\n", "1,001 columns, over the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unreadable_file_names_its_cause(content, message):
    with pytest.raises(InputError, match=f"^0.csv.*({message})"):
        Run(content)


def with_far_cells(*cells):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out) as book:
        page = book.add_worksheet("Log")
        page.write_row("A1", ["Machine", "Date"])
        page.write_row("A2", ["Press", "2025-03-14"])
        for cell in cells:
            page.write(cell, "x")
    return out.getvalue()


@pytest.mark.slow
def test_a_far_off_cell_is_in_the_ledger_but_is_never_laid_out():
    content = with_far_cells("ALL1048576")
    assert len(read_sheets("log.xlsx", content)[0]) == 2
    assert Run(content).skipped == {1048576: "stray_cell"}


@pytest.mark.slow
def test_a_far_off_table_that_would_not_fit_is_refused_before_the_sheet_is_laid_out():
    with pytest.raises(InputError, match="1,048,576,000 cells, over the limit"):
        Run(with_far_cells(*(f"ALL{1048576 - up}" for up in range(101))))


@pytest.mark.parametrize("way", ["gzip", "xlsx from 1904", "parquet"])
def test_unpacked_size_is_limited(way, monkeypatch):
    monkeypatch.setattr(sheet, "MAX_UNPACKED_BYTES", 100)
    with pytest.raises(InputError, match="when unpacked, over the limit of 100"):
        Run(SAVED[way]())


def damage(content, rng):
    damaged = bytearray(content)
    for _ in range(rng.choice([1, 1, 2, 6])):
        at = rng.randrange(len(damaged))
        scraps = [
            b"",
            b'"',
            b",",
            b";",
            b"\n",
            b"-",
            b"9",
            b"9" * 30,
            b"\x00",
            b"e9",
            rng.randbytes(1),
            damaged[at - 20 : at],
        ]
        damaged[at : at + rng.choice([0, 1, 1, 5, 40])] = rng.choice(scraps)
    return bytes(damaged)


def damage_inside(content, rng):
    """A damaged zip fails its checksum, so the harm is done to the sheet and the zip made anew."""
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(out, "w") as new:
        for name in old.namelist():
            new.writestr(
                name,
                damage(old.read(name), rng)
                if name.endswith(("sheet1.xml", "content.xml"))
                else old.read(name),
            )
    return out.getvalue()


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.slow
def test_a_damaged_file_gives_a_result_or_an_input_error(way):
    content, outcomes = SAVED[way](), []
    for seed in range(12):
        harm = damage_inside if content.startswith(b"PK") and seed % 4 else damage
        try:
            run = Run(harm(content, random.Random(seed)))
        except InputError as error:
            outcomes.append(bool(error.place and error.cause and error.remedy))
        else:
            outcomes.append(
                run.reconciliation["rows"].sum()
                == len(run.readings[0].grid) + len(run.readings[0].grid.skipped)
            )
    assert all(outcomes)


def test_a_panic_of_the_workbook_reader_is_only_an_input_error(capfd):
    out, book = io.BytesIO(), xlwt.Workbook()
    book.add_sheet("Log").write(0, 0, -1e300, xlwt.easyxf(num_format_str="hh:mm"))
    book.save(out)
    with pytest.raises(InputError, match="cannot be read as a workbook") as caught:
        read_sheets("log.xls", out.getvalue())
    assert (type(caught.value.__context__).__name__, capfd.readouterr().err) == ("PanicException", "")


@given(st.lists(st.none() | st.text() | st.floats() | st.integers() | st.datetimes() | st.booleans()))
@example(
    [0.125, -0.0, 1e21, 1e-7, 0.1 + 0.2, 1e15, 123456789012345680.0, datetime(1960, 1, 1, 0, 0, 0, 500_000)]
)
def test_a_column_of_typed_cells_reads_as_its_cells_do_one_by_one(values):
    assert typed_cells(values).equals(sheet.trimmed(pa.array(map(as_text, values), pa.string())))
