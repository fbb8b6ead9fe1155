import shutil
import subprocess
import sys
import tomllib
import zipfile

from sites import ROOT

FOLDERS = ("data", "flows", "reports", "templates", "transforms")


def test_the_list_of_packages_is_complete():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    found = {
        path.parent.relative_to(ROOT).parts for folder in FOLDERS for path in (ROOT / folder).rglob("*.py")
    }
    assert sorted(listed) == sorted(".".join(("wearout", *parts)) for parts in found)


def test_a_wheel_holds_every_file_and_makes_a_report_outside_the_checkout(tmp_path):
    source, unpacked = tmp_path / "source", tmp_path / "unpacked"
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__", ".*"))
    expected = {
        f"wearout/{path.relative_to(source).as_posix()}" for path in source.rglob("*") if path.is_file()
    }
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    build = "from setuptools.build_meta import build_wheel; build_wheel('..')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        assert {name for name in wheel.namelist() if name.startswith("wearout/")} == expected
        wheel.extractall(unpacked)

    command = f"""if True:
        import sys
        sys.meta_path[:] = [each for each in sys.meta_path if "editable" not in repr(each).lower()]
        sys.path[:] = [{str(unpacked)!r}, *(each for each in sys.path if "editable" not in each)]
        from wearout.flows.cli import app
        assert app.__file__.startswith({str(unpacked)!r})
        app.main()
    """
    for arguments in ("init --example ammonia-compressor --out site", "run site --formats html"):
        subprocess.run([sys.executable, "-c", command, *arguments.split()], cwd=tmp_path, check=True)
    assert "Journal Bearing" in (tmp_path / "site/archive/runs/2014-03.r1/report.html").read_text("utf-8")
