"""From a change in a four-bar's field to its new drawing and verdicts, in Chromium.

With --screenshot, it renews the README's picture of the page instead.
"""

import re
import shutil
import statistics
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import Page, sync_playwright
from timing import KINCHECK

DOCS = Path(__file__).parent.parent / "docs"
CHANGES, TARGET_MS = 20, 250
# Until the frame that shows both has been painted.
_TIMED = """async ([selector, text]) => {
  const input = document.querySelector(selector), main = document.querySelector("main");
  const shown = () => ["#drawing", "#summary"].map((id) => document.querySelector(id).innerHTML);
  const before = shown().join(), start = performance.now();
  input.value = text;
  input.dispatchEvent(new Event("input", { bubbles: true }));
  do await new Promise(requestAnimationFrame); while (main.ariaBusy === "true");
  await new Promise((painted) => setTimeout(painted));
  if (shown().join() === before || !document.querySelector(".badge")) throw Error("not judged");
  return performance.now() - start;
}"""


def open_homework(page: Page) -> None:
    page.wait_for_selector(".badge")
    page.set_input_files("#file", DOCS / "examples" / "homework.toml")
    page.wait_for_selector("[name=text]")
    page.click("#switch")
    page.wait_for_selector(".badge.bad")
    page.wait_for_selector("#slider:enabled")


def measure(page: Page, work: str, selector: str, texts: list[str]) -> None:
    times = []
    for change in range(CHANGES):
        times.append(page.evaluate(_TIMED, [selector, texts[change % len(texts)]]))
        page.wait_for_selector("#slider:enabled")
    median = statistics.median(times)
    goal = f"≤ {TARGET_MS} ms{'' if median <= TARGET_MS else ', MISSED'}"
    print(f"| {work} | {median:.0f} ms | {max(times):.0f} ms | {goal} |", flush=True)


def main() -> None:
    if not shutil.which("chromium"):
        sys.exit("The page was not timed: chromium is not installed.")
    command = [KINCHECK, "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            with sync_playwright() as playwright:
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
                page = browser.new_page(viewport={"width": 1280, "height": 1020})
                page.goto(re.search(r"http\S+", server.stdout.readline())[0])
                open_homework(page)
                if "--screenshot" in sys.argv:
                    page.mouse.move(0, 0)
                    page.screenshot(path=DOCS / "figures" / "page.png")
                    return
                print("\n| a change to | median | slowest | target |\n|---|--:|--:|---|")
                answer = "[name='answers:value'][value^='68.70']"
                measure(page, "an answer, with two of five wrong", answer, ["69.1", "68.70"])
                sizes = [f"{31 + step / 4} cm" for step in range(CHANGES)]
                measure(page, "the crank, which makes all five wrong", "[name$=crank]", sizes)
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
