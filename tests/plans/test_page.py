"""The page, in a real browser."""

import shutil

import pytest

import benders
from tests.plans.samples import AWKWARD_NAMES, awkward, long_strip, saved

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not on the PATH")

# The texts that are at least 9 pixels tall on the screen, and lie inside a part.
LEGIBLE = """() => [...document.querySelectorAll("svg")].flatMap((svg) => {
  const parts = [...svg.querySelectorAll(".part")].map((part) => part.getBoundingClientRect());
  const inside = (t) =>
    parts.some((p) => p.left <= t.left && t.right <= p.right && p.top <= t.top && t.bottom <= p.bottom);
  return [...svg.querySelectorAll("text")]
    .filter((text) => text.getAttribute("font-size") * svg.getScreenCTM().a >= 8.9)
    .filter((text) => inside(text.getBoundingClientRect()))
    .map((text) => text.textContent);
})"""


@pytest.fixture(scope="module")
def browser():
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=FLAGS)


@pytest.fixture
def show(browser, tmp_path):
    """Opens a result's page, which must fetch nothing else and raise no error."""
    page, fetched, errors, path = browser.new_page(), [], [], tmp_path / "plan.html"
    page.on("request", lambda request: fetched.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))

    def opened(result):
        benders.save(result, path)
        page.goto(path.as_uri())
        return page

    yield opened
    page.close()
    assert fetched == [path.as_uri()] and not errors


def test_a_guillotine_plan(show):
    result = saved("strip")
    page = show(result)
    assert all(said in page.inner_text("header") for said in ("Proven optimal", "Material used", "Waste"))
    assert page.locator(".cuts tbody tr").count() == len(result.cuts)
    freed = ", ".join(page.locator(".cuts td:last-child").all_inner_texts())
    assert (freed.count("Side"), freed.count("Tür")) == (2, 1)
    for index, name in enumerate(["Side", "Tür"]):
        page.locator(f'.part[data-part="{index}"]').first.hover()
        assert name in page.locator("tr.highlight").inner_text()
    page.locator('tr[data-cut="2"]').hover()
    assert page.locator(".cut.highlight").get_attribute("data-cut") == "2"


def test_tiny_parts_on_a_long_strip_are_legible_and_fit_the_paper(show):
    page = show(long_strip())
    page.emulate_media(media="print")
    page.set_viewport_size({"width": 703, "height": 960})
    legible = " ".join(page.evaluate(LEGIBLE))
    assert legible.count("Label") >= 50 and legible.count("Tag") >= 3 and "6 × 9" in legible
    assert page.evaluate("document.documentElement.scrollWidth") <= 703
    assert all(figure.bounding_box()["height"] <= 960 for figure in page.locator("figure").all())
    assert "Not proven optimal" in page.inner_text("header")


def test_names_stay_text(show):
    page = show(awkward())
    assert page.locator("img").count() == 0 and page.locator("script").count() == 1
    assert page.locator(".parts td:nth-child(2)").all_inner_texts()[:2] == AWKWARD_NAMES[:2]
