"""How long `wearout verify` takes on ten years of monthly runs, against `sha256sum` over the same files.

    python benchmarks/verifying.py

Start-up is `wearout verify` on an archive of one run. Each figure is the best wall time of five.
Sealing the runs takes several minutes.
"""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd
from reading import best_times, plant_log

from wearout.flows.run.month import run_site
from wearout.flows.run.workspace import Request

MONTHS = 120
ROWS = 20_000


def seal_months(site: Path, one_run: Path) -> None:
    """Each month's export holds the whole log so far, as a plant's would."""
    log = plant_log(ROWS).assign(Asset=lambda rows: rows["Asset"].str[:3])
    earlier = log.assign(
        Start=log["Start"] - pd.Timedelta(days=1826), End=log["End"] - pd.Timedelta(days=1826)
    )
    log = pd.concat([earlier, log])
    (site / "wearout.toml").write_text('[[sources]]\npath = "log.csv"\n')
    for month in pd.period_range("2015-01", periods=MONTHS, freq="M"):
        log[log["Start"] <= month.end_time].to_csv(site / "log.csv", index=False)
        run_site(Request(site=site, period=str(month), formats=["html"]))
        if not one_run.exists():
            shutil.copytree(site, one_run)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        site, one_run = Path(folder, "site"), Path(folder, "one run")
        site.mkdir()
        seal_months(site, one_run)
        files = [path for path in (site / "archive").rglob("*") if path.is_file()]
        wearout = Path(sys.executable).with_name("wearout")
        commands = {
            "sha256sum": ["sha256sum", *files],
            "verify": [wearout, "verify", site],
            "start-up": [wearout, "verify", one_run],
        }
        times = best_times(
            {
                name: lambda each=each: subprocess.run(each, check=True, capture_output=True)
                for name, each in commands.items()
            }
        )
        print(
            f"{MONTHS} runs, {len(files):,} files, {sum(path.stat().st_size for path in files) / 1e6:,.0f} MB"
        )
    print(", ".join(f"{name} {seconds:.2f} s" for name, seconds in times.items()))
    print(
        f"beyond start-up: {(times['verify'] - times['start-up']) / times['sha256sum']:.2f} x sha256sum "
        "(target: 3)"
    )


if __name__ == "__main__":
    main()
