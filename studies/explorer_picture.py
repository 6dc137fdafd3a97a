"""Remakes docs/explore.png, the manual's picture of the explorer. It needs Chromium, and the extra ``test``."""

import io
import shutil
import subprocess
import sys
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

PICTURE = Path(__file__).parents[1] / "docs" / "explore.png"


def remake_picture(path: Path = PICTURE) -> None:
    command = [sys.executable, "-m", "fleetopt", "explore", "sea-river", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server, sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(
                executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
            )
            page = browser.new_page(viewport={"width": 1366, "height": 720})
            page.goto(server.stdout.readline().strip())
            page.get_by_text("fine grid").wait_for()
            page.wait_for_timeout(500)  # The canvas is painted after the text.
            screen = Image.open(io.BytesIO(page.screenshot()))
        finally:
            server.terminate()
    screen.convert("RGB").quantize(64, Image.Quantize.FASTOCTREE).save(path, optimize=True)


if __name__ == "__main__":
    remake_picture()
