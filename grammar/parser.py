"""Rule text to syntax tree, with syntax errors in a rule editor's words."""

import re
from functools import cache
from pathlib import Path

from lark import Lark, Token, Tree
from lark.exceptions import UnexpectedCharacters, UnexpectedInput

from ..errors import suggest
from .builder import Builder
from .source import Source, Span, refuse
from .statements import RuleFile

MAX_CHARACTERS = 200_000
MAX_DEPTH, MAX_PARTS, MAX_WORD = 60, 500, 80
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\u202a-\u202e\u2066-\u2069]")

STATEMENTS = (
    *("says", "applies", "symbols", "formula", "table", "require", "apply", "see", "modifies", "review", "note"),
    *("misprint", "doubt", "expect", "example", "like", "informative", "provides", "facts", "terms", "covers"),
)
# What to ask for, by a token that the parser would have taken. The first that fits is used.
_WANTED = {
    "FILE_KIND": 'Start the file like: clause 4/2.1 "Its title"',
    "IDENTIFIER": "Write the clause's number, then its title in quotes.",
    "QUANTITY": "A value, such as a number with its unit, must come here.",
    "RPAR": "Close the bracket, or put an operator or a comma here.",
    "_ROW_END": "End each table row with |.",
    "KEY": "Write name = value here, with commas between them.",
    "GIVES": "Put a comma between the values, and 'gives' before the results.",
    "CLAUSE": "Name a clause in braces, like {4/2.1}.",
    "$END": "Put an operator here, or start a new statement.",
    "EQUAL": "Write '=' and a value; a symbol that has none needs its meaning in quotes.",
    "STRING": "Text in double quotes must come here.",
    "DOT": "Name one of the clause's symbols, like {4/2.1}.t",
    "NAME": "A name must come here.",
}


@cache
def default_parser() -> Lark:
    grammar = Path(__file__).with_name("rule.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", propagate_positions=True)


def parse(source: Source, parser: Lark | None = None) -> RuleFile:
    if len(source.text) > MAX_CHARACTERS:
        refuse(Span(source, 0, 1), f"the file is longer than {MAX_CHARACTERS:,} characters", "Split it.")
    if hidden := _CONTROL.search(source.text):
        refuse(Span(source, *hidden.span()), f"there is a control character, U+{ord(hidden[0]):04X}", "Remove it.")
    try:
        tree = (parser or default_parser()).parse(source.text)
    except UnexpectedInput as error:
        refuse(*_explain(error, source))
    _check_size(tree, source)
    return Builder(source).build(tree)


def _check_size(tree: Tree[Token], source: Source) -> None:
    level = [tree]
    for _ in range(MAX_DEPTH):
        for node in level:
            if len(node.children) > MAX_PARTS:
                at = Span(source, node.meta.start_pos, node.meta.start_pos + 1)
                refuse(at, f"this has more than {MAX_PARTS} parts", "Split it.")
            for word in node.children:
                if isinstance(word, Token) and len(word) > MAX_WORD and word.type != "STRING":
                    at = Span(source, word.start_pos or 0, word.end_pos or 0)
                    refuse(at, f"this is longer than {MAX_WORD} characters", "Shorten it.")
        level = [child for node in level for child in node.children if isinstance(child, Tree)]
    if level:
        at = Span(source, level[0].meta.start_pos, level[0].meta.start_pos + 1)
        refuse(at, f"this is nested more than {MAX_DEPTH} deep", "Give its parts names of their own.")


def _explain(error: UnexpectedInput, source: Source) -> tuple[Span, str, str]:
    parser = getattr(error, "interactive_parser", None)
    wanted = parser.accepts() if parser else set()
    hint = next((hint for token, hint in _WANTED.items() if token in wanted), "")
    if "$END" in wanted:
        hint = _WANTED["$END"]
    elif hint == "" and (words := sorted(word.lower() for word in wanted if word.isalpha())):
        hint = f"Go on with: {', '.join(words)}."
    if not isinstance(error, UnexpectedCharacters) and getattr(error, "token").type == "$END":  # noqa: B009
        end = len(source.text.rstrip())
        return Span(source, max(end - 1, 0), end), "the file ends too soon", hint
    start = error.pos_in_stream or 0
    found = re.compile(r"\w+|.", re.DOTALL).match(source.text, start)
    word = found[0] if found else ""
    if word == '"' and source.text.count('"') % 2:
        hint = "A quotation mark is missing, here or above."
    first = re.compile(r"[ \t]*(\w+)").match(source.text, source.text.rfind("\n", 0, start) + 1)
    if first and first[1] not in STATEMENTS and (near := suggest(first[1], STATEMENTS)).startswith("Did"):
        return Span(source, *first.span(1)), f"'{first[1]}' does not start a statement", near
    if word in STATEMENTS and "NAME" in wanted:
        hint += f" '{word}' is a word of the language, so it cannot be a name."
    return Span(source, start, start + len(word)), f"did not expect '{word[:40]}' here", hint
