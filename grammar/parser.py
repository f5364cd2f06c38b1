"""Rule text to syntax tree."""

import re
from functools import cache
from io import BytesIO
from pathlib import Path

import lark
from lark import Lark, Token, Tree
from lark.exceptions import UnexpectedInput

from .. import cache as disk
from ..errors import ScantleError
from .advice import explain
from .builder import Builder
from .source import Fault, Source, Span, refuse
from .statements import RuleFile

MAX_CHARACTERS = 200_000
MAX_DEPTH, MAX_PARTS, MAX_WORD = 60, 500, 80
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\u202a-\u202e\u2066-\u2069]")

_MOST_RECOVERIES = 25
_LINE = re.compile(r"^([ \t]*)[^\s#]", re.MULTILINE)
_LIST = re.compile(r"(symbols|formula|terms|facts)\b")


class SyntaxFaultsError(ScantleError):
    """`rest` is the file without the parts that have faults, and `lost` is the text of those."""

    def __init__(self, faults: list[Fault], rest: RuleFile | None = None, lost: str = "") -> None:
        super().__init__(*faults)
        self.rest, self.lost = rest, lost

    def __reduce__(self) -> tuple[type[ScantleError], tuple[object, ...]]:
        return ScantleError, self.problems


@cache
def lark_parser(**options: bool) -> Lark:
    """Its tables take seconds to make, so they are stored."""
    if tables := disk.load(name := f"parser {lark.__version__} {options}"):
        return Lark.load(BytesIO(tables))
    parser = Lark(Path(__file__).with_name("rule.lark").read_text(encoding="utf-8"), parser="lalr", **options)
    parser.save(saved := BytesIO())
    disk.store(name, saved.getvalue())
    return parser


def parse(source: Source) -> RuleFile:
    if len(source.text) > MAX_CHARACTERS:
        refuse(Span(source, 0, 1), f"the file is longer than {MAX_CHARACTERS:,} characters", "Split it.")
    if hidden := _CONTROL.search(source.text):
        refuse(Span(source, *hidden.span()), f"there is a control character, U+{ord(hidden[0]):04X}", "Remove it.")
    found = _attempt(source, source.text)
    if isinstance(found, Fault):
        raise _recover(source, found)
    return found


def _attempt(source: Source, text: str) -> RuleFile | Fault:
    """`text` is the source's, perhaps with parts blanked."""
    try:
        tree = lark_parser(propagate_positions=True).parse(text)
    except UnexpectedInput as error:
        fault = explain(error, source._replace(text=text))
        return fault._replace(at=fault.at._replace(source=source))
    _check_size(tree, source)
    try:
        file: RuleFile = Builder(source).build(tree)
    except ScantleError as error:
        assert isinstance(error.problems[0], Fault)
        return error.problems[0]
    return file


def _recover(source: Source, first: Fault) -> SyntaxFaultsError:
    """Blanks the part that has a fault and goes on, to find the others."""
    faults, lost, text = [first], list[str](), source.text
    found: RuleFile | Fault = first
    for _ in range(0 if text.count('"') % 2 else _MOST_RECOVERIES):
        if not isinstance(found, Fault):
            return SyntaxFaultsError(faults, found, "\n".join(lost))
        start, end = _part_at(text, at := found.at.start)
        if at == start + len(text[start:]) - len(text[start:].lstrip()) and not found.message.endswith("statement"):
            # At the start of a part, the fault may be that the part before is unfinished.
            before = _part_at(text, max(len(text[:start].rstrip()) - 1, 0))
            other = _attempt(source, _blanked(text, *before))
            start, end = (start, end) if isinstance(other, Fault) and other.at.start <= at else before
        if not text[:start].strip() or not text[start:end].strip():
            break
        lost.append(text[start:end])
        found = _attempt(source, text := _blanked(text, start, end))
        if isinstance(found, Fault) and text[start : found.at.start].strip():
            faults.append(found)
    return SyntaxFaultsError(faults)


def _part_at(text: str, position: int) -> tuple[int, int]:
    """The statement round a position; or, in a list of symbols or facts, the entry. Indentation tells."""
    lines = [(found.start(), len(found[1])) for found in _LINE.finditer(text)]
    starts = [start for start, indent in lines if indent == 0]
    start = max((one for one in starts if one <= position), default=0)
    end = min((one for one in starts if one > position), default=len(text))
    inner = [(one, indent) for one, indent in lines if start < one < end]
    entries = [one for one, indent in inner if indent <= inner[0][1]] if _LIST.match(text, start) else []
    return (
        max([start, *(one for one in entries if one <= position)]),
        min([end, *(one for one in entries if one > position >= entries[0])]),
    )


def _blanked(text: str, start: int, end: int) -> str:
    return text[:start] + re.sub(r"[^\n]", " ", text[start:end]) + text[end:]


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
