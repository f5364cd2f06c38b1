"""A document's LaTeX as MathML. Only known elements and attributes are written out, and all text is escaped."""

import re
from functools import lru_cache
from html import escape, unescape
from xml.etree.ElementTree import Element

_TOKENS = ("mi", "mn", "mo", "mtext")
_ROWS = ("mrow", "mstyle", "mpadded", "msqrt", "mtable", "mtr", "mtd")
_PARTS = dict.fromkeys(("mfrac", "mroot", "msub", "msup", "mover", "munder"), 2) | {"msubsup": 3, "munderover": 3}
_KEPT = {("stretchy", "false"), ("mathvariant", "normal"), ("accent", "true"), ("linethickness", "0")}
_SIGNS = frozenset("=+−<>≤≥≈±×·⋅")
_LONGEST = 3000
_DECIMAL_COMMA = "\u2e41"  # stands for it, since the converter would set a list


@lru_cache(maxsize=2048)
def latex_mathml(source: str, is_display: bool = False) -> str | None:
    """One or more <math> elements that flow as text; or None, if it cannot be set just as it is written."""
    if len(source) > _LONGEST or re.search(r"\\(def|(re)?new\w+|DeclareMath\w+)\b|(?<!\\)%", source):
        return None
    if source.count("{") - source.count("\\{") != source.count("}") - source.count("\\}"):
        return None
    source = source.replace(r"\begin{aligned}", r"\begin{matrix}").replace(r"\end{aligned}", r"\end{matrix}")
    source = re.sub(r"(?<=\d),(?=\d)", _DECIMAL_COMMA, source)
    try:
        from latex2mathml.converter import convert_to_element

        pieces = _pieces(convert_to_element(source)[0])
    except Exception:  # the converter has a class for each fault, and no base for them
        return None
    style = ' displaystyle="true"' * is_display
    markup = "<wbr>".join(f"<math{style}>{piece}</math>" for piece in pieces if piece)
    return markup.replace(f"<mi>{_DECIMAL_COMMA}</mi>", "<mn>,</mn>").replace(_DECIMAL_COMMA, ",") or None


def _pieces(row: Element) -> list[str]:
    """Browsers do not break a formula, so it is cut after each sign and between words."""
    pieces, after_sign = [""], True
    for part in row:
        text = unescape(part.text or "")
        if part.tag == "mtext":
            pieces += (f"<mtext>{escape(word)}</mtext>" for word in re.findall(r"\s*\S+\s*|\s+", _spaced(text)))
        elif part.tag == "mo" and text in _SIGNS and not after_sign:
            pieces[-1] += f'<mo form="infix">{escape(text)}</mo>'
            pieces.append("")
        else:
            pieces[-1] += _markup(part)
        after_sign = part.tag == "mo" and text not in (")", "]", "|")
    return pieces


def _spaced(text: str) -> str:
    return text.replace(" ", "\xa0")


def _markup(element: Element) -> str:
    tag, text = element.tag, unescape(element.text or "")
    if tag == "mspace":
        return "<mtext>\xa0</mtext>" * (not element.get("width", "").startswith(("-", "negative")))
    kept = "".join(f' {name}="{value}"' for name, value in element.items() if (name, value) in _KEPT)
    if tag in _TOKENS and not len(element) and not re.match(r"\\.", text) and text.replace("\xa0", " ").isprintable():
        return f"<{tag}{kept}>{escape(_spaced(text))}</{tag}>"
    if tag not in _ROWS and len(element) != _PARTS.get(tag):
        raise ValueError(tag)
    tag = "mrow" if tag in ("mstyle", "mpadded") else tag
    kept += ' style="text-align:left;text-align:-webkit-left"' * (tag == "mtd")
    return f"<{tag}{kept}>{''.join(map(_markup, element))}</{tag}>"
