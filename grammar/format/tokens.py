"""A rule file with every token and bracket kept, for tools that work on its text."""

import re

from lark import Token, Tree

from ..parser import lark_parser

Piece = Tree[Token] | Token
_QUANTITY = re.compile(r"([\d.]+(?:[eE][-+]?\d+)?)\s*(.*)")


def concrete_tree(text: str) -> Tree[Token]:
    """The text must have passed `parse`."""
    return lark_parser(keep_all_tokens=True, maybe_placeholders=False).parse(text)


def tokens(piece: Piece) -> list[Token]:
    return [piece] if isinstance(piece, Token) else [token for child in piece.children for token in tokens(child)]


def kind(piece: Piece) -> str:
    return piece.type if isinstance(piece, Token) else str(piece.data)


def unit_of(token: Token) -> str:
    return found[2] if token.type == "QUANTITY" and (found := _QUANTITY.match(token)) else ""


def tidy(token: Token) -> str:
    """A token with its inner spaces made regular."""
    if token.type in ("STRING", "CLAUSE"):
        return f"{token[0]}{' '.join(token[1:-1].split())}{token[-1]}"
    if token.type == "UNIT":
        return f"[{token[1:-1].strip() or ' '}]"
    if unit := unit_of(token):
        return f"{token.removesuffix(unit).rstrip()}{' ' * (unit not in ('%', '°'))}{unit}"
    return " ".join(token.split()).replace(" (", "(") if token.type == "_LOAD" else " ".join(token.split())
