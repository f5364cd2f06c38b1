"""Formulas as trees that the template sets. They are read from the pages' MathML, so that both look alike."""

from functools import lru_cache
from xml.etree.ElementTree import Element, fromstring

Tree = list["str | Tree"]


@lru_cache(maxsize=4096)
def formula_pieces(mathml: str) -> list[Tree]:
    """A line may break between the pieces. Each is a tag, and then its text or its parts."""
    return [_tree(fromstring(piece)) for piece in str(mathml).split("<wbr>") if piece]


def _tree(element: Element) -> Tree:
    if element.tag == "mi" and len(element.text or "") == 1 and "mathvariant" not in element.attrib:
        return ["letter", element.text or ""]
    if element.tag == "mo" and element.get("form") == "infix":
        return ["infix", element.text or ""]
    if element.tag == "mrow" and len(element) > 2 and all(_is_fence(element[at]) for at in (0, -1)):
        return ["fenced", *map(_tree, element)]
    return [element.tag, *map(_tree, element)] if len(element) else [element.tag, element.text or ""]


def _is_fence(element: Element) -> bool:
    return element.tag == "mo" and not element.attrib and (element.text or "x") in "()[]{}|‖⌊⌋⌈⌉"
