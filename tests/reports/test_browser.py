import shutil
from pathlib import Path

import pytest
import scantle
from scantle.jobs.rules import load_library
from scantle.reports.html import report as html_report
from scantle.reports.site.pages import file_makers
from scantle.reports.site.site_index import SiteIndex

FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@pytest.fixture(scope="module")
def browser():
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("needs chromium on PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=FLAGS)
        yield browser
        browser.close()


@pytest.fixture
def show(browser, tmp_path):
    """Opens a project's report. Any error, dialog or request fails the test."""
    page, noise, path = browser.new_page(offline=True), [], tmp_path / "report.html"
    for event in ("pageerror", "console", "dialog"):
        page.on(event, lambda what: noise.append(what))
    page.on("request", lambda request: request.url.startswith(path.as_uri()) or noise.append(request.url))

    def opened(project):
        scantle.check(project).write(path)
        page.goto(path.as_uri())
        return page

    yield opened
    page.close()
    assert noise == []


def members(page):
    return page.locator(".row td:first-child").all_text_contents()


def test_sort_filter_and_search(shed, show):
    page = show(shed)
    assert members(page) == ["wall", "door", "roof"]
    assert page.locator(".row").first.locator("td").all_text_contents()[4:9] == ["12", "10", "mm", "1.200", "fail"]
    page.click("[data-column=demand]")
    assert members(page) == ["roof", "wall", "door"]
    page.click("[data-column=demand]")
    assert members(page) == ["wall", "roof", "door"]
    page.click("[data-column=member]")
    assert members(page) == ["door", "roof", "wall"]
    page.select_option("#status", "pass")
    assert members(page) == ["roof"]
    page.select_option("#status", "")
    page.fill("#search", "NEEDS rafter_gap")
    assert members(page) == ["door"]


def test_from_the_chart_to_a_derivation_and_its_clause(shed, show):
    page = show(shed)
    page.click(".highest >> text=roof")
    page.wait_for_selector("#only:visible")
    assert members(page) == ["roof"]
    page.click(".row button")
    above, below = (part.bounding_box() for part in page.locator(".detail mfrac").last.locator("> *").all())
    assert above["y"] + above["height"] <= below["y"]
    assert "= 14 mm" in page.inner_text(".detail")
    page.click(".detail .group a")
    assert "A board is thick enough" in page.inner_text(".clause:target")


def test_a_row_says_that_its_derivation_is_left_out(shed, show, monkeypatch):
    monkeypatch.setattr(html_report, "MOST_DERIVED", 0)
    page = show(shed)
    page.click(".row >> text=roof")
    assert 'scantle explain PROJECT.toml --member "roof"' in page.inner_text(".detail")


def test_names_stay_text(awkward, show):
    page = show(awkward.folder)
    page.click("#open")
    assert members(page) == awkward.names
    assert (page.locator(".detail").count(), page.locator("img").count()) == (len(awkward.names), 0)
    page.click(".highest >> text='=1+1'")
    page.wait_for_selector("#only:visible")
    assert members(page) == ["=1+1"]


def test_printing_shows_every_row_and_the_derivations(shed, show):
    pdfium = pytest.importorskip("pypdfium2")
    rows = "".join(f"plank{number},{10 + number},500\n" for number in range(60))
    (shed / "members.csv").write_text(f"id,board [mm],rafter_gap [mm]\n{rows}")
    page = show(shed)
    text = "".join(sheet.get_textpage().get_text_range() for sheet in pdfium.PdfDocument(page.pdf()))
    assert "Printed: 60 of 60 results" in text
    assert text.count("least thickness") == 2  # the two that fail share one derivation, and the rest another
    assert "plank59" in text.partition("The members that share it".upper())[2]
    assert len(members(page)) == 25


def test_two_rulebooks_side_by_side_and_on_a_narrow_screen(show):
    page = show(Path(__file__).parents[1] / "rulebooks/cases/semi")
    scantling, *others = page.locator(".sides tbody", has_text="C-BHD-02").locator("tr").all_inner_texts()
    # ABS is owed stresses. BV's figures are from the case's expected.csv.
    assert scantling.split()[-1] == f"{9.88492 / 9:.3f}"
    assert "missing-input" in "".join(others)
    page.select_option("#worst", "member")
    assert len(members(page)) == len(set(members(page))) > 10
    page.set_viewport_size({"width": 380, "height": 700})
    page.click("#open")
    assert page.evaluate("document.documentElement.scrollWidth") <= 380


@pytest.mark.slow
@pytest.mark.parametrize("width", [800, 1100, 1400])
def test_the_long_formulas_of_a_clause_wrap_in_the_site(browser, lrfd_section, width):
    page = browser.new_page(viewport={"width": width, "height": 800}, offline=True)
    page.set_content(lrfd_section)
    boxes = page.locator("[id='abs-lrfd-2-2-9.3'] .right")
    assert boxes.count() > 10
    assert boxes.evaluate_all("boxes => boxes.filter(box => box.scrollWidth > box.clientWidth + 1).length") == 0
    page.close()


@pytest.fixture(scope="module")
def lrfd_section():
    makers = dict(file_makers(SiteIndex(load_library(None), ["abs-lrfd"])))
    return makers["abs-lrfd-section-2-2.html"]().replace("</head>", f"<style>{makers['site.css']()}</style></head>")
