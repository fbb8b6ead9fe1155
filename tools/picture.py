"""Remake the manual's pictures: `python tools/picture.py`. It needs Poppler's pdftoppm, and Chromium."""

import io
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image, ImageOps
from playwright.sync_api import Page, sync_playwright

TARGETS = "\n[report.targets]\nunplanned_hours = 10\nfailures = 8\nmttr_hours = 1\n"
ROUTINES = "asset,component,task,cycle,unit\nTrafo,Tap Changer,Clean and test the contacts,3,months\n"
PICTURES = Path(__file__).parent.parent / "docs" / "pictures"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic", "--disable-sync"]


def wearout(*arguments: object) -> None:
    command = [Path(sys.executable).with_name("wearout"), *map(str, arguments)]
    subprocess.run(command, check=True, capture_output=True)


def transformer(site: Path) -> Path:
    """Seal the last month, the one before, and a revision. Return the last run's folder."""
    wearout("init", "--example", "utility-transformer", "--out", site)
    with (site / "wearout.toml").open("a", encoding="utf-8") as settings:
        settings.write(TARGETS)
    (site / "routines.csv").write_text(ROUTINES, "utf-8")
    wearout("run", site)
    (run,) = site.glob("archive/runs/*")
    year, month = map(int, run.name[:7].split("-"))
    before = f"{year - (month == 1)}-{(month - 2) % 12 + 1:02}"
    wearout("run", site, "--period", before, "--formats", "html")
    wearout("run", site, "--period", before, "--formats", "html", "--revise", "Issued again for the audit")
    return run


def save(content: bytes, name: str) -> None:
    picture = ImageOps.expand(Image.open(io.BytesIO(content)).convert("RGB"), 2, "#d5dce1")
    picture.quantize(256, Image.Quantize.MEDIANCUT).save(PICTURES / f"{name}.png", optimize=True)
    print(PICTURES / f"{name}.png")


def photograph(page: Page, name: str, height: int, width: int = 960) -> None:
    page.set_viewport_size({"width": width, "height": height})
    page.mouse.move(0, 0)
    page.wait_for_timeout(1000)
    save(page.screenshot(), name)


def views(page: Page, run: Path) -> None:
    page.goto((run / "report.html").as_uri())
    page.locator(".tile .value a").first.click()
    photograph(page, "events", 760)
    page.get_by_role("searchbox", name="Find").fill("lilitan")
    photograph(page, "search", 340)
    page.keyboard.press("Enter")
    photograph(page, "item", 900)
    page.locator("#view .scope a").click()
    photograph(page, "asset", 900)
    page.goto((run.parent.parent / "index.html").as_uri())
    photograph(page, "index", 520)
    page.goto((run / "report.html").as_uri())
    page.locator("a[data-view^='#job?']").first.click()
    photograph(page, "job", 760)
    page.set_viewport_size({"width": 390, "height": 740})
    page.goto((run / "report.html").as_uri())
    photograph(page, "phone", 740, 390)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        run = transformer(Path(folder, "transformer"))
        drawing = ["pdftoppm", "-png", "-r", "150", "-l", "1", run / "report.pdf"]
        save(subprocess.run(drawing, check=True, capture_output=True).stdout, "page-one")
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        page = browser.new_page(viewport={"width": 960, "height": 760}, offline=True)
        views(page, run)
