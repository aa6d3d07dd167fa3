"""The page, in a real browser."""

import re
import shutil
import subprocess

import pytest

import benders
from tests.plans.samples import AWKWARD_NAMES, awkward, awkward_sheets, crowded, long_strip, saved, workshop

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


def test_a_plan_for_sheets_has_what_to_buy_then_each_layout_once_then_labels(show):
    result = workshop()
    page = show(result)
    assert page.locator("h2").first.inner_text() == "To buy"
    assert page.locator(".stock tbody tr").first.inner_text().split("\t")[::2] == ["4 ×", "1–4", "250.00"]
    titles = page.locator(".sheet > h2").all_text_contents()
    assert titles == ["Sheets 1–3 × 3", "Sheet 4", "Sheet 5", "Sheet 6"]
    first, second = page.locator(".sheet").all()[:2]
    assert "trim 5 off all four edges" in first.locator(".cuts tbody tr").first.text_content()
    assert first.text_content().count("trim 5") == 1 and "Leftover" in first.locator("svg").text_content()
    assert page.locator(".grain").count() == 2
    assert len({part.get_attribute("fill") for part in page.locator('.part[data-part="0"]').all()}) == 1
    second.locator('tr[data-cut="3"]').hover()
    assert page.locator(".cut.highlight").count() == second.locator(".cut.highlight").count() == 1
    labels = page.locator(".label").all_text_contents()
    assert len(labels) == len(result.placements) and labels[-1] == "Back400 × 500 mmMDF3 · sheet 6"


def test_a_partial_plan_lists_what_is_not_placed(show):
    page = show(workshop(oak_sheets=2))
    assert "9 of 26 pieces unplaced" in page.inner_text("h1")
    assert page.locator("h2:text('Not placed') + table td:nth-child(5)").all_inner_texts() == ["7", "2"]


def test_materials_stay_text(show):
    page = show(awkward_sheets())
    assert page.locator("img").count() == 0 and page.locator("script").count() == 1
    assert page.locator(".label span").all_text_contents()[:2] == AWKWARD_NAMES[:2]
    assert "run along the shorter side" in page.inner_text("header")


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="pdftotext is not on the PATH")
@pytest.mark.parametrize(
    "result", [workshop(), crowded(1220, 2440, 45, least=200), crowded(2800, 2070, 50, "in", least=300)]
)
def test_no_sheet_is_split_between_pages(show, tmp_path, result):
    page = show(result)
    layouts, leaves = page.locator(".sheet").count(), page.locator(".leaf").count()
    for paper in ("A4", "Letter"):
        page.pdf(path=tmp_path / "plan.pdf", format=paper)
        text = subprocess.check_output(["pdftotext", "-raw", tmp_path / "plan.pdf", "-"], encoding="utf-8")
        pages = text.split("\f")[-1 - leaves - layouts : -1]
        assert all(re.match(r"Sheets? \d", each) and "Cuts, in order" in each for each in pages[:layouts])
        assert pages[layouts].startswith("Labels")
