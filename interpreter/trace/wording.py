"""The text of one tag: a remark, an assumption, or a cause with its clause."""

from ...compiler.model import Clause, Remark
from ...grammar import expressions as x
from ...grammar.printer import format_expression
from ..evaluate.frames import PRINTED, Frame, Link


def cite(clause: Clause, text: str) -> str:
    return f"{clause.id}: {text}" if clause.file_kind == "clause" else text


def side_name(frame: Frame, owner: x.Expr) -> str:
    """The fact that names a compartment, where a symbol only stands for it."""
    if isinstance(owner, x.Name) and isinstance(link := frame.links.get(owner.name), Link):
        return side_name(link.frame, x.Name(link.name))
    if isinstance(owner, x.FactName) and (link := frame.scope.links.get(owner.name)):
        return side_name(link.frame, x.Name(link.name))
    formula = frame.formula(owner.name) if isinstance(owner, x.Name) else None
    return side_name(frame, formula) if isinstance(formula, x.Name | x.FactName) else format_expression(owner)


def word_assumption(name: str, value: x.Expr) -> str:
    return f"{name} = {value.text if isinstance(value, x.Word) else format_expression(value)}"


def word_remark(clause: Clause, remark: Remark, as_printed: bool = False) -> str:
    if remark.kind == "note":
        return remark.text
    forms = (form for name in remark.symbols or clause.symbols for form in clause.symbols[name].forms)
    if as_printed and any(form.startswith(PRINTED) for form in forms):
        return f"{clause.id} is computed as printed ({remark.printed})"
    if remark.kind == "misprint":
        return f"misprint in {clause.id}: printed {remark.printed}, read as {remark.text}"
    return f"open reading of {clause.id}: {remark.text}"
