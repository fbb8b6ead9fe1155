import os
import subprocess
import sys
import tomllib

from sites import FOLDERS, ROOT, build_wheel, without_checkout


def test_the_list_of_packages_is_complete():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    found = {
        path.parent.relative_to(ROOT).parts for folder in FOLDERS for path in (ROOT / folder).rglob("*.py")
    }
    assert sorted(listed) == sorted(".".join(("wearout", *parts)) for parts in found)


def test_a_wheel_holds_every_file_and_makes_a_report_outside_the_checkout(tmp_path):
    installed = build_wheel(tmp_path / "wheel")

    def files(root):
        return {
            path.relative_to(root)
            for folder in FOLDERS
            for path in (root / folder).rglob("*")
            if path.is_file()
        }

    assert files(installed / "wearout") == files(tmp_path / "wheel" / "source")
    command = (
        f"from wearout.flows.cli import app; assert app.__file__.startswith({str(installed)!r}); app.main()"
    )
    for arguments in ("init --example ammonia-compressor --out site", "run site --formats html"):
        subprocess.run(
            [sys.executable, "-c", command, *arguments.split()],
            cwd=tmp_path,
            env=os.environ | without_checkout(installed),
            check=True,
        )
    assert "Journal Bearing" in (tmp_path / "site/archive/runs/2014-03.r1/report.html").read_text("utf-8")
