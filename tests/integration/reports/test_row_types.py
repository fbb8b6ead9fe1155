"""mypy checks a row's fields against the declaration of its table."""

import subprocess
import sys

from sites import ROOT

PROGRAM = """\
from wearout.reports.rows import AdvisedItem, JobRow, row_type

Missing = row_type("no_such_table")

def right(job: JobRow, item: AdvisedItem) -> tuple[int, float, str]:
    return job.due_date.year, item.saving_share + item.downtime_hours, item.next_task.upper()

def wrong(job: JobRow) -> str:
    print(job.crew_huors)
    return job.crew_hours
"""


def test_a_misspelt_column_a_wrong_type_and_an_unknown_table_are_errors(tmp_path):
    (program := tmp_path / "program.py").write_text(PROGRAM)
    command = [sys.executable, "-m", "mypy", "--cache-dir", tmp_path, program]
    output = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    errors = [line for line in output.splitlines() if ": error:" in line]
    assert len(errors) == 3, output
    assert 'No table named "no_such_table"' in errors[0]
    assert '"JobRow" has no attribute "crew_huors"' in errors[1]
    assert 'got "float", expected "str"' in errors[2]
