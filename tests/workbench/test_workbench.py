"""The workbench in Chromium. The figures are those of the first tutorial, which the auditing one redoes by hand."""

import shutil
from io import BytesIO
from pathlib import Path

import numpy as np
import pytest
import scantle
from PIL import Image

pytestmark = pytest.mark.slow

api = pytest.importorskip("playwright.sync_api")
expect = api.expect
FLAGS = ["--disable-quic", "--disable-background-networking", "--disable-component-update"]
FLAGS += ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
PATIENCE = 120_000  # the rules may have to be compiled first

PLATE = {"unit_type": "column-stabilized", "service": "mobile", "length": "100", "max_draft": "20"}
PLATE |= {"damaged_waterline": "26", "type": "plate", "location": "pontoon", "side_a": "ballast", "side_b": "sea"}
PLATE |= {"side_a.top": "9", "side_a.overflow": "30", "side_a.specific_gravity": "1.025", "z": "0 m"}
PLATE |= {"spacing": "600 mm", "span": "2.4 m", "thickness": "11 mm", "grade": "AH36"}


@pytest.fixture(scope="module")
def browser():
    if not (program := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("needs chromium on PATH")
    expect.set_options(timeout=PATIENCE)
    with api.sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=FLAGS)
        yield browser
        browser.close()


@pytest.fixture
def show(browser, serve):
    """Any script error, dialog, or request to another address fails the test."""
    page, noise = browser.new_page(viewport={"width": 1440, "height": 900}), []
    page.set_default_timeout(PATIENCE)
    page.on("pageerror", lambda error: noise.append(error))
    page.on("dialog", lambda dialog: noise.append(dialog))
    page.on("console", lambda line: "Content Security" in line.text and noise.append(line.text))

    def opened(project=None, rules=None):
        address = serve(project, rules)
        page.on("request", lambda request: request.url.startswith(address) or noise.append(request.url))
        page.goto(address)
        return page

    yield opened
    page.close()
    assert noise == []


def settled(page):
    expect(page.locator("#busy")).to_be_empty()


def enter(page, label, value):
    page.locator("#detail").get_by_label(label).first.fill(value)
    page.keyboard.press("Enter")
    settled(page)


def answer_all(page, answers):
    """Whatever it asks, by keyboard; what is not known is skipped."""
    expect(page.locator("#answer")).to_be_attached()
    page.locator("#answer").focus()
    while name := page.locator("#answer").get_attribute("name"):
        expect(page.locator("#answer")).to_be_focused()
        page.keyboard.type(answers.get(name, ""))
        page.keyboard.press("Enter")
        settled(page)
        assert page.locator("#message").inner_text() == ""
        assert page.locator("#answer").get_attribute("name") != name


def test_the_first_tutorial_from_nothing_to_a_pass(show, tmp_path):
    page = show()
    page.get_by_label("abs-lrfd").check()
    answer_all(page, PLATE)
    expect(page.locator(".governs").first).to_contain_text("thickness: 11.77 / 11 mm")
    expect(page.locator(".governs").first).to_contain_text("abs-lrfd:2-2/9.3")

    page.get_by_text("Start a project").click()
    page.get_by_label("New folder").fill("pontoon")
    page.get_by_label("The member's id").fill("BOTTOM")
    page.get_by_label("scantlings", exact=True).check()
    page.get_by_text("Write the project").click()
    expect(page.locator("#standing h2")).to_have_text("FAIL")
    expect(page.locator("#derivation")).to_contain_text("23.575 m")

    enter(page, "thickness [mm]", "12")
    expect(page.locator("#standing h2")).to_have_text("PASS for scantlings")
    expect(page.locator("#rows")).to_contain_text("0.981")
    assert scantle.check(tmp_path / "pontoon").status == "fail"
    page.get_by_label("Name of the revision").fill("rev-b")
    page.keyboard.press("Enter")
    expect(page.locator("#what-ifs")).to_be_empty()
    assert scantle.check(tmp_path / "pontoon/revisions/rev-b").status == "pass"
    assert scantle.check(tmp_path / "pontoon").status == "fail"


def test_a_project_by_keyboard(show, pontoon):
    page = show(pontoon)
    expect(page.locator("#rows th")).to_have_text(["BOTTOM", "BOTTOM-L1"])
    for key in ("/", "ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("#checks")).to_contain_text("409.2 / 504.8 cm³")
    for _ in range(20):
        page.keyboard.press("Tab")
        if page.locator(":focus").get_attribute("name") == "thickness":
            break
    page.keyboard.type("12")
    page.keyboard.press("Tab")
    expect(page.locator("#checks")).to_contain_text("409.2 / 509.4 cm³")
    settled(page)
    expect(page.locator(":focus")).to_have_attribute("name", "grade")

    page.locator("#checks a.ref").first.press("Enter")
    expect(page.locator("dialog")).to_contain_text("In our words")
    site = page.request.get(page.locator("dialog a").evaluate("link => link.href"), timeout=PATIENCE)
    assert "Worked examples" in site.text()
    page.keyboard.press("Escape")
    page.get_by_label("Undo BOTTOM-L1.thickness").press("Enter")
    expect(page.locator("#checks")).to_contain_text("409.2 / 504.8 cm³")


def test_a_refused_value_is_told_and_the_old_one_stays(show, pontoon):
    page = show(pontoon)
    enter(page, "max draft", "deep")
    expect(page.locator("#message")).to_contain_text("Not taken")
    expect(page.get_by_label("max draft")).to_have_value("20")
    expect(page.locator("#what-ifs")).to_be_empty()


def test_a_changed_file_is_picked_up_and_its_text_stays_text(show, pontoon):
    page, table, name = show(pontoon), pontoon / "members.csv", "<img src=x onerror=alert(1)> a=b&#%"
    expect(page.locator("#standing h2")).to_have_text("FAIL")
    sound = table.read_text()
    table.write_text(sound.replace("2.4,11,AH36,,", "2.4,<b>thick</b>,AH36,,"))
    expect(page.locator("#standing")).to_contain_text("members.csv, row 2, column 'thickness [mm]'")
    expect(page.locator("#standing")).to_contain_text("<b>thick</b>")
    expect(page.locator("#rows")).to_be_hidden()
    table.write_text(sound.replace("2.4,11,", "2.4,12,").replace("BOTTOM,", f"{name},"))
    expect(page.locator("#standing h2")).to_have_text("PASS for scantlings")
    page.get_by_role("link", name=name).click()
    expect(page.locator("#title")).to_contain_text(name)
    enter(page, "thickness [mm]", "11")
    expect(page.locator("#what-ifs")).to_contain_text(f"{name}.thickness = 11 mm")
    assert page.locator("img").count() == 0


def test_ticked_reviews_are_accepted(show, pontoon):
    page, before = show(pontoon), (pontoon / "project.toml").read_text()
    page.get_by_role("link", name="Reviews").click()
    for at in (0, 2):
        page.locator("[name=clauses]").nth(at).check()
    page.locator("#reviews a.ref").first.click()
    expect(page.locator("#clause")).to_be_visible()
    page.keyboard.press("Escape")
    page.get_by_label("Your name").fill("A. Reviewer")
    page.get_by_label("Evidence").fill("drawing 1")
    page.keyboard.press("Enter")
    expect(page.locator("#closed-items tbody tr:has(td)")).to_have_count(2)
    assert (pontoon / "project.toml").read_text().startswith(before)


def test_a_click_on_the_model_leads_to_the_panel(show):
    """The deck is flat. Seen from above, its failing panel is found by its colour."""
    page = show(Path(scantle.__file__).parent / "examples/fe-deck")
    page.get_by_role("link", name="Model").click()
    expect(page.locator("#legend")).to_contain_text("fail")
    canvas = page.locator("canvas")

    def red():
        pixels = np.asarray(Image.open(BytesIO(canvas.screenshot(style="#legend { display: none }"))), int)
        return np.argwhere((pixels[..., 0] > 2 * pixels[..., 1]) & (pixels[..., 0] > 2 * pixels[..., 2]))

    y, x = np.median(red(), axis=0)
    canvas.click(position={"x": x, "y": y})
    expect(page.locator("#derivation")).to_contain_text("sagging")
    expect(page.locator("#title")).to_contain_text("B2")
    expect(page.locator("#derivation .route")).not_to_contain_text("given(")
    page.get_by_label("Cut x from").press("End")
    assert len(red()) == 0
    page.get_by_label("Colour by").select_option("mode")
    expect(page.locator("#legend")).to_contain_text("buckling")
