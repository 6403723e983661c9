"""Record docs/replay.gif and docs/replay.png from a real replay. It needs the dev extra, and chromium."""

import io
import shutil
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, sync_playwright

import congest

DOCS = Path(__file__).parents[1]
NETWORK, EPSILON, TARGET = "highway:400", 0.25, "5"
# By step, the shares of it at which to take a picture before its last.
GLIMPSES = {
    "tree": (0.02,),
    "centers": (0.02, 0.12, 0.25, 0.45),
    "distances": (0.06, 0.1, 0.16, 0.26),
}
GLIMPSE_MS, RESULT_MS = 300, 2300


def picture(page: Page, area: dict[str, float] | None = None) -> Image.Image:
    page.evaluate("() => new Promise(requestAnimationFrame)")
    return Image.open(io.BytesIO(page.screenshot(clip=area))).convert("RGB")


def record(page: Page) -> None:
    page.set_viewport_size({"width": 1160, "height": 700})
    area, frames = page.locator("#panes").bounding_box(), []
    for button in page.locator("#phases button").all():
        button.click()
        for share in GLIMPSES.get(button.inner_text(), ()):
            page.evaluate(
                "share => goTo(view.pane.step.first + Math.round(share * view.pane.step.ticks))", share
            )
            frames.append((picture(page, area), GLIMPSE_MS))
        button.click()
        frames.append((picture(page, area), RESULT_MS))
    images = [image.quantize(128, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE) for image, _ in frames]
    durations = [duration for _, duration in frames]
    images[0].save(DOCS / "replay.gif", save_all=True, append_images=images[1:], duration=durations, loop=0)


def photograph(page: Page) -> None:
    page.set_viewport_size({"width": 1280, "height": 760})
    page.click("#phases button:has-text('hop set')")
    page.fill("#find", TARGET)
    page.keyboard.press("Enter")
    picture(page).save(DOCS / "replay.png", optimize=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        log, replay = Path(folder) / "run.jsonl", Path(folder) / "run.html"
        graph = congest.load_graph(NETWORK)
        congest.sssp(graph, 0, EPSILON, engine="direct", trace=log, trace_level="messages")
        congest.write_replay(log, replay)
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"),
            args=["--disable-gpu", "--disable-background-networking", "--disable-component-update"],
        )
        page = browser.new_page()
        page.goto(replay.as_uri())
        record(page)
        photograph(page)
