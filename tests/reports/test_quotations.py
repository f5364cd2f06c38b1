"""Quoted clauses are set with their formulas and tables, and no markup of the document gets through."""

import re
from importlib.util import find_spec
from io import BytesIO

import pypdfium2
import pytest
import scantle
from PIL import Image
from scantle.readers.documents import Documents, make_places
from scantle.reports.html.quotations import quoted

needs_latex = pytest.mark.skipif(not find_spec("latex2mathml"), reason="needs latex2mathml")
GUIDE = r"""## 1 Boards

No board shall be thinner, in N/mm<sup>2</sup> weather, than #panic("x") and <script>alert(1)</script> allow:

$$t = \frac{\bar{s}}{50} \sqrt[3]{\gamma_L} + 2 \text{ mm <b>} + \begin{cases} 1 & a<b \\ 2 \end{cases} \sum_{i=1}^n x$$

Wood	Factor
Pine	$\alpha$
Oak

## 2 Nails

Nails shall be galvanised, and long enough to hold each board through a winter gale.

## 3 Paint

Paint shall be laid on in two coats, and renewed wherever it has begun to flake.
"""


def markup(text):
    return str(quoted({"text": text}))


@pytest.fixture
def guide(shed, tmp_path):
    (path := tmp_path / "guide.txt").write_text(GUIDE)
    (tmp_path / "list.tsv").write_text("id\tlines\n1\t1-9\n2\t11-13\n3\t15-17\n")
    (shed / "rules/sheds/places.tsv").write_text(make_places(path, tmp_path / "list.tsv"))
    return path


@needs_latex
def test_a_formula_is_set_and_may_break_at_its_signs():
    assert markup(r"$a = \frac{b}{2} - 1$") == (
        '<p><math><mi>a</mi><mo form="infix">=</mo></math><wbr>'
        '<math><mfrac><mrow><mi>b</mi></mrow><mrow><mn>2</mn></mrow></mfrac><mo form="infix">−</mo></math><wbr>'
        "<math><mn>1</mn></math></p>"
    )


def test_blank_cells_keep_their_columns():
    assert "<tr><td>18</td><td></td><td>45</td></tr>" in markup("Board\tDry\tWet\n18\t\t45")
    assert "<tr><td>18</td><td></td><td>45</td></tr>" in markup("| Board | Dry | Wet |\n|---|---|---|\n| 18 |  | 45 |")


@pytest.mark.parametrize(
    "text",
    ["t = 2*s*k * 3", "(* = D, L or E) and (* = S)", "from $5 to $6", r"$\unknown{x}$", r"$\frac{1}{2$", "$5% + 1$"],
)
def test_what_is_not_understood_stays_as_typed(text):
    assert re.sub("</?(p|code)>", "", markup(text)) == text


@pytest.mark.parametrize(
    "text",
    [
        '<img src="x"> <b onclick="x">a</b> <a href="x">b</a>',
        r"$\text{<img src=x>}$ $\text{&lt;img src=x&gt;}$ $\href{x}{y}$ $\style{color:red}{y}$ $\color{red}{y}$",
        '<ul style="x"><li><img src=x></li></ul>\t<math><img src=x></math>',
    ],
)
def test_markup_stays_text(text):
    assert not re.search(r"<(img|a )|<[^>]*(href|onclick|color|style=\"x)", markup(text))


@needs_latex
def test_the_appendix_and_the_site_set_the_quotation(shed, guide, run):
    scantle.check(shed).write(shed / "report.pdf", documents=guide)
    text = list(pypdfium2.PdfDocument(shed / "report.pdf"))[-1].get_textpage().get_text_range()
    assert '#panic("x") and <script>' in text and "√" in text and "Pine" in text
    assert not re.search(r"\\|\$|<sup>", text)
    assert run("site", shed / "site", "--rulebook=sheds", "--rules", shed / "rules", "--documents", guide).code == 0
    pages = "".join(path.read_text(encoding="utf-8") for path in (shed / "site").glob("*.html"))
    assert "<mroot>" in pages and "&lt;script&gt;alert" in pages


def test_a_clause_of_a_pdf_is_its_piece_of_the_page(shed, guide, tmp_path):
    canvas = pytest.importorskip("reportlab.pdfgen.canvas").Canvas(str(pdf := tmp_path / "guide.pdf"))
    for row, line in enumerate(GUIDE.replace("## ", "").replace("\t", " ").split("\n")):
        canvas.drawString(40, 800 - 20 * row, line)
    canvas.rect(40, 800 - 20 * 13, 500, 8, fill=1)  # a figure under the last line of clause 2
    canvas.save()
    [(png, width)] = Documents.open(pdf, [shed / "rules"]).clippings("sheds:2")
    picture = Image.open(BytesIO(png))
    # From the top of the letters of row 10 to the figure in row 13, with margins of 2 points.
    assert (width, picture.height * width / picture.width) == pytest.approx((505, 60 + 9 + 4), abs=2)
    scantle.check(shed).write(shed / "report.html", documents=pdf)
    assert (shed / "report.html").read_text(encoding="utf-8").count('<blockquote><img src="data:image/png') == 3
