"""A quoted clause in a page."""

from base64 import b64encode
from collections.abc import Mapping
from html import escape
from typing import Any

from markupsafe import Markup

from ..quotations import Node, quotation_tree

_TAGS = {
    "heading": '<p class="heading">',
    "line": '<span class="break">',
    "item": '<p class="item" style="--depth:{}">',
    "td": '<td colspan="{}">',
}


def quoted(quote: Mapping[str, Any]) -> Markup:
    """A clause of a PDF is shown as its pieces of the page, and its text is for those who cannot see them."""
    if not (pieces := quote.get("pieces")):
        return Markup("".join(map(_set, quotation_tree(quote["text"]))))
    texts = [quote["text"], *[""] * len(pieces)]
    return Markup("").join(
        Markup('<img src="{}" width="{:.0f}" alt="{}">').format(png_address(png), 1.5 * width, text)
        for (png, width), text in zip(pieces, texts, strict=False)
    )


def png_address(png: bytes) -> str:
    return f"data:image/png;base64,{b64encode(png).decode()}"


def _set(node: "str | Node") -> str:
    if isinstance(node, str):
        return escape(node)
    tag, *parts = node
    if tag == "math":
        return str(parts[0])
    opening = _TAGS.get(str(tag), f"<{tag}>")
    if "{}" in opening:
        opening = opening.format(parts.pop(0)).replace(' colspan="1"', "")
    markup = f"{opening}{''.join(map(_set, parts))}</{opening[1:-1].split()[0]}>"
    return f'<div class="scrolls">{markup}</div>' if tag == "table" else markup
