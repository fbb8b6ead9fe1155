"""Remake the README's picture of page one: `python tools/picture.py`. It needs Poppler's pdftoppm."""

import io
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageOps

EXAMPLE = "utility-transformer"
TARGETS = "\n[report.targets]\nunplanned_hours = 10\nfailures = 8\nmttr_hours = 1\n"
PICTURE = Path(__file__).parent.parent / "docs" / "page-one.png"


def page_one(site: Path) -> Image.Image:
    wearout = Path(sys.executable).with_name("wearout")
    subprocess.run([wearout, "init", "--example", EXAMPLE, "--out", site], check=True, capture_output=True)
    with (site / "wearout.toml").open("a", encoding="utf-8") as settings:
        settings.write(TARGETS)
    subprocess.run([wearout, "run", site, "--formats", "pdf"], check=True, capture_output=True)
    (report,) = site.glob("archive/runs/*/report.pdf")
    drawn = subprocess.run(
        ["pdftoppm", "-png", "-r", "150", "-l", "1", report], check=True, capture_output=True
    )
    return Image.open(io.BytesIO(drawn.stdout))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        page = ImageOps.expand(page_one(Path(folder, "site")), 2, "#d5dce1")
    page.quantize(256, Image.Quantize.MEDIANCUT).save(PICTURE, optimize=True)
    print(PICTURE)
