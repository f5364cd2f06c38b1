"""A clause that provides a role must have that role's symbols, or a procedure would fail or misread it."""

from collections.abc import Iterator

from ..compiler.kinds import CHOICE, NUMBER, TRUTH, Type
from ..compiler.model import Clause
from ..compiler.roles import ROLES, fact_of, symbols_in
from ..compiler.units.parsing import parse_unit
from ..errors import suggest
from ..grammar.source import Fault

_KINDS = {"any": NUMBER, "choice": CHOICE, "yes/no": TRUTH}


def unknown_roles(clause: Clause) -> Iterator[Fault]:
    for name in clause.roles:
        if name not in ROLES:
            hint = suggest(name, ROLES) or "docs/reference/roles.md lists the roles."
            yield Fault(clause.at, f'no procedure asks for the role "{name}"', hint)


def role_faults(clause: Clause) -> Iterator[Fault]:
    for name in filter(ROLES.__contains__, clause.roles):
        role, needs = ROLES[name], f'the role "{name}" needs'
        needed = symbols_in(f"{role.given} {role.read} {role.facts}")
        for wanted, unit in (needed | symbols_in(role.optional)).items():
            if (symbol := clause.symbols.get(wanted)) is None:
                if wanted in needed:
                    yield Fault(clause.at, f"{needs} a symbol {wanted} [{unit}]", "Add it, under that name.")
                continue
            at = symbol.at if symbol.at.source == clause.at.source else clause.at
            if not _fits(symbol.type, unit):
                hint = "Any unit of the same dimension will do." * (unit not in _KINDS)
                yield Fault(at, f"{needs} {wanted} in [{unit}], but it is {symbol.type}", hint)
            elif wanted in symbols_in(role.facts) and not fact_of(clause, wanted):
                yield Fault(at, f"{needs} {wanted} to name one fact", "Write from FACT, or = given(FACT).")


def _fits(kind: Type, unit: str) -> bool:
    if unit in _KINDS:
        return kind.kind == _KINDS[unit]
    return kind.kind == NUMBER and kind.dimension in (None, parse_unit(unit).dimension)
