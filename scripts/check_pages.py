"""Open every built page in headless Chromium, with no network, and check what a reader sees.

usage: check_pages.py HTML_FOLDER_OR_PAGE
"""

import re
import shutil
import sys
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

from drive_pages import CONTROLS
from playwright.sync_api import Page, sync_playwright
from playwright.sync_api import TimeoutError as TimedOut

from tsbreaks.build.moved_pages import MOVED

MAX_BYTES = 3_000_000
HARMLESS = re.compile("Failed to fetch")  # the theme's, under file://
LEAKS = re.compile(r"Traceback|\w+Warning|np\.float64| at 0x|/(home|root|tmp|work|Users)/|draws/s")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
DRAWN = """() =>
  [...document.querySelectorAll('.tsb-chart')].every(c => c.querySelector('svg .role-mark > *')) &&
  [...document.querySelectorAll('.math')].every(m => m.querySelector('mjx-container'))"""
# Neighbouring labels of an axis collide if they overlap, or are under 3 pixels apart in a row.
COLLIDING = """() => [...document.querySelectorAll('.tsb-chart .role-axis-label')].flatMap(axis => {
  const labels = [...axis.querySelectorAll('text')]
    .filter(t => t.textContent && t.getAttribute('opacity') !== '0')
    .map(t => [t.textContent, t.getBoundingClientRect()]).filter(([, box]) => box.width);
  return labels.slice(1).flatMap(([text, b], i) => {
    const [before, a] = labels[i];
    const across = Math.max(b.left - a.right, a.left - b.right);
    const down = Math.max(b.top - a.bottom, a.top - b.bottom);
    const sameRow = down < -0.3 * Math.min(a.height, b.height);
    return sameRow && across < 3 ? [`${before} and ${text}`] : [];
  });
})"""
# A table of numbers may scroll sideways. One with a sentence beyond its first column may not.
HIDDEN_COLUMNS = """() =>
  [...document.querySelectorAll('.pst-scrollable-table-container, .tsb-sentences .tsb-scroll')]
  .filter(box => box.scrollWidth > box.clientWidth + 2)
  .filter(box => [...box.querySelectorAll('* + td')].some(cell => cell.textContent.length > 40))
  .map(box => box.querySelector('td').textContent.slice(0, 40))"""
SPLIT_NAMES = """() => [...document.querySelectorAll('td code span.pre')]
  .flatMap(word => [...word.childNodes])
  .flatMap(node => [...node.textContent.matchAll(/\\w+/g)].filter(name => {
    const range = new Range();
    range.setStart(node, name.index);
    range.setEnd(node, name.index + name[0].length);
    return new Set([...range.getClientRects()].map(box => box.top)).size > 1;
  }).map(name => name[0]))"""
LAYOUT = {
    "tick labels collide": COLLIDING,
    "a table hides columns": HIDDEN_COLUMNS,
    "a name is split between lines": SPLIT_NAMES,
}
NEXT_FRAMES = "() => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


def layout_faults(page: Page, device: str) -> list[str]:
    found = {fault: dict.fromkeys(page.evaluate(script)) for fault, script in LAYOUT.items()}
    return [
        f"{fault} on a {device} ({', '.join(cases)})" for fault, cases in found.items() if cases
    ]


def download_faults(page: Page) -> list[str]:
    button = page.locator("a.btn-download-source-button")
    if not button.count():
        return []
    try:
        with page.expect_download(timeout=10_000) as download:
            button.first.dispatch_event("click")
    except TimedOut:
        return ["the download button saves nothing"]
    source = Path(url2pathname(urlparse(button.first.evaluate("link => link.href")).path))
    saved = Path(download.value.path()).read_text(encoding="utf-8")
    return [] if saved == source.read_text(encoding="utf-8") else ["the download is not the source"]


def faults(page: Page, path: Path, driven: set[str]) -> list[str]:
    found = []
    page.on("pageerror", lambda e: HARMLESS.search(str(e)) or found.append(f"script error: {e}"))
    page.route(re.compile("^https?:"), lambda r: (found.append(r.request.url), r.abort())[1])
    page.goto(path.resolve().as_uri())
    try:
        page.wait_for_function(DRAWN, timeout=30_000)
    except TimedOut:
        found.append("a chart or a formula is not drawn")
    if page.locator("mjx-merror").count():
        found.append("a formula has an error")
    outputs = " ".join(page.locator(".cell_output").all_inner_texts())
    if leak := LEAKS.search(outputs):
        found.append(f"an output shows {leak[0]!r}")
    if path.stat().st_size > MAX_BYTES:
        found.append("over 3 MB")
    found += layout_faults(page, "desktop") + download_faults(page)
    for selector, drive in CONTROLS.items():
        if page.locator(selector).count():
            found += drive(page)
            driven.add(selector)
    page.set_viewport_size({"width": 390, "height": 800})
    try:
        page.wait_for_function("() => document.documentElement.scrollWidth <= 392", timeout=10_000)
    except TimedOut:
        found.append("wider than a phone")
    page.evaluate(NEXT_FRAMES)  # The charts are redrawn for the new width.
    return found + layout_faults(page, "phone")


def main(target: Path) -> int:
    paths = [target] if target.is_file() else sorted(target.glob("book/**/*.html"))
    redirects = {(target / old).with_suffix(".html") for old in MOVED}
    paths = [path for path in paths if path not in redirects]
    failed, driven = not paths, set()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium") or shutil.which("google-chrome"), args=QUIET
        )
        for path in paths:
            page = browser.new_page()
            found = faults(page, path, driven)
            charts, formulas = page.locator(".tsb-chart").count(), page.locator(".math").count()
            print(f"{path}: {charts} charts, {formulas} formulas, {'; '.join(found) or 'fine'}")
            failed |= bool(found)
            page.close()
    if target.is_dir() and (missing := CONTROLS.keys() - driven):
        print("No page has:", *missing)
        failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
