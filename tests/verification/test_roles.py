import re
import shutil
from pathlib import Path

import pytest
import scantle
from scantle.compiler.roles import ROLES, symbols_in
from scantle.jobs.rules import load_library
from scantle.verification.roles import role_faults, unknown_roles

ROOT = Path(__file__).parents[2]
HEADER = "| Role | Does | Is given | Gives | Optional |\n| --- | --- | --- | --- | --- |\n"


def test_every_role_is_provided_by_a_shipped_clause_that_fits_it():
    library = load_library()
    clauses = [library[name] for name in library.names()]
    assert {role for clause in clauses for role in clause.roles} >= ROLES.keys() - {
        "catalogue cost"
    }  # an example has it
    assert not [str(fault) for clause in clauses for fault in (*role_faults(clause), *unknown_roles(clause))]


def test_the_roles_are_those_that_the_code_asks_for():
    folders = ("analysis", "interpreter", "jobs", "readers")
    code = "".join(path.read_text() for folder in folders for path in (ROOT / folder).rglob("*.py"))
    asking = r'(?:Formulas\.of\([^,]+, |providers?\((?:[\w.]+, )?|method\[|\.bare\(|has_own\()"([^"]+)"'
    assert len(asked := set(re.findall(asking, code))) > 25 and asked <= {*ROLES, "role"}  # as in a docstring
    assert [role for role in ROLES if f'"{role}"' in code] == list(ROLES)


def reference_table():
    def cell(text):
        units = {}
        for name, unit in symbols_in(text).items():
            units.setdefault(unit, []).append(f"`{name}`")
        return "; ".join(f"{', '.join(names)} [{unit}]" for unit, names in units.items())

    rows = (
        (name, role.purpose, cell(role.given), cell(role.read + role.facts), cell(role.optional))
        for name, role in ROLES.items()
    )
    return HEADER + "".join(f"| {' | '.join(row)} |\n" for row in rows)


def test_the_manual_lists_every_role_with_its_symbols():
    assert reference_table() in (ROOT / "docs/reference/roles.md").read_text()


@pytest.mark.parametrize(
    ("role", "formula", "fault"),
    [
        ("roll damping", 'damping "share" = 0.1', "needs a symbol zeta [1]"),
        ("roll damping", 'zeta [m] "share" = 0.1 m', "needs zeta in [1], but it is"),
        ("fatigue of a member", 'T [yr] "life" = 20 yr', "needs T to name one fact"),
    ],
)
def test_lint_refuses_a_clause_that_does_not_fit_its_role(rulebook, role, formula, fault):
    found = scantle.lint(rulebook(f'provides "{role}"\nformula\n  {formula}\n'))
    assert any(fault in str(one) for one in found.faults)


def test_lint_warns_of_a_misspelt_role(rulebook):
    found = scantle.lint(rulebook('provides "rol damping"\nformula\n  zeta "share" = 0.1\n'))
    assert any("Did you mean 'roll damping'" in str(one) for one in found.warnings)


def test_a_fact_that_a_procedure_reads_is_not_given_in_vain(tmp_path):
    folder = Path(shutil.copytree(ROOT / "examples/waves", tmp_path / "waves"))
    assert not [text for text in scantle.check(folder).warnings if "no check reads" in text]
    # A member that states its damage has no use for a curve or a factor.
    header, first, *rest = (folder / "members.csv").read_text().splitlines()
    lines = [f"{header},fatigue_damage", f"{first},0.1", *(f"{line}," for line in rest)]
    (folder / "members.csv").write_text("\n".join(lines))
    unread = [text for text in scantle.check(folder).warnings if "no check reads" in text]
    assert len(unread) == 1 and "stress_concentration" in unread[0] and "given for BRACE-END." in unread[0]
