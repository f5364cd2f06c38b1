"""A workbook in which each check can be redone with other inputs, and with no Scantle."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path

import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from ...compiler.units.systems import in_system
from ...files import replacing
from ...interpreter.check.result import CheckResult
from ...interpreter.trace.derivation import Deriver
from ..overview import DISCLAIMER
from ..text.derivation import result_title
from .live_formulas import TRUE, LiveFormulas, SheetRow, comparison
from .workbook import put_text

_CELL = re.compile(r"\{(\w+)\}")
_TOP = 11  # the first row of the inputs, counting from 0
_HELP = (
    "Change the yellow cells; each sheet has its own. Choices, such as the kind of member, stay as they were. "
    "Other checks and load cases may come to govern; only Scantle tells that."
)
_OTHER_ROUTE = "this clause no longer applies: run Scantle for the route that does"
_UNUSABLE = 'no value: an input is blank, not a number or not plausible, see the column ""usable""'
_NO_VALUE = "no value: a step below is outside its range, or cannot be a formula"


def write_live(path: Path, results: Iterable[tuple[Mapping[str, object], CheckResult, int]], system: str) -> None:
    """Each result comes as its row of the result table, its check, and its row there."""
    with replacing(path) as scratch, scratch.open("wb") as file:
        book = xlsxwriter.Workbook(file)
        for number, (cells, result, row) in enumerate(results, 1):
            name = re.sub(r"\W", " ", f"{number} {cells['check']}")[:31].strip()
            _LiveSheet(book, book.add_worksheet(name), system).write(cells, result, row)
        book.close()


class _LiveSheet:
    """Column B has each value in its unit, D the formula in SI, and E the same where it lies in its valid range."""

    def __init__(self, book: xlsxwriter.Workbook, sheet: Worksheet, system: str) -> None:
        self._sheet, self._system, self._formulas = sheet, system, LiveFormulas(Deriver(system))
        self._bold, self._quiet = book.add_format({"bold": True}), book.add_format({"font_color": "#777777"})
        self._heading = book.add_format({"bold": True, "font_color": "#FFFFFF", "bg_color": "#1F3347"})
        self._entry = book.add_format({"bg_color": "#FFF2CC", "border": 1})
        self._places: dict[str, str] = {"unchanged": "$B$9"}
        for column, width in enumerate((26, 14, 9, 13, 13, 46, 90, 8)):
            sheet.set_column(column, column, width)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)

    def write(self, cells: Mapping[str, object], result: CheckResult, row: int) -> None:
        sheet, formulas = self._sheet, self._formulas
        sides = [formulas.symbol(side, row).text for side in result.sides]
        gates = [term.text for gate in result.visit.gates if (term := formulas.symbol(gate, row)).text != TRUE]
        order = self._needed([*sides, *gates])
        for at, index in enumerate(order, _TOP + 1):
            self._places[str(index)] = f"{'E' if formulas.rows[index].valid else 'D'}{at}"
        put_text(sheet, 0, 0, result_title(cells), self._bold)
        put_text(sheet, 1, 0, f"{_HELP} {DISCLAIMER}", self._quiet)
        unit = in_system(result.unit, self._system)
        holds = comparison(sides[0], result.check.operator, sides[1]) if result.check and sides[1:] else sides[0]
        status = f'IFERROR(IF(B8,IF({holds},"pass","fail"),"{_OTHER_ROUTE}"),"{_NO_VALUE}")'
        inputs = sum(not formulas.rows[index].formula for index in order)
        head: list[tuple[str, str, object]] = [
            ("status", f'IF(B10,{status},"{_UNUSABLE}")', cells["status"]),
            *(
                (name, f"({side}-{unit.offset!r})/{unit.factor!r}" if sides[1:] else '""', cells[name] or 0)
                for name, side in zip(("demand", "capacity"), [*sides, ""], strict=False)
            ),
            ("utilisation", f"{sides[0]}/{sides[1]}" if sides[1:] else '""', cells["utilisation"] or ""),
            ("the clause applies", f"AND({','.join(gates) or TRUE})", True),
            ("inputs are unchanged", self._unchanged(order), True),
            ("inputs are usable", f"AND(H{_TOP + 1}:H{_TOP + inputs})" if inputs else TRUE, True),
        ]
        for at, (name, formula, value) in enumerate(head, 3):
            put_text(sheet, at, 0, name, self._bold)
            self._formula(at, 1, formula, value)
            put_text(sheet, at, 2, unit.text * (name in ("demand", "capacity")))
        put_text(sheet, 3, 5, f"Scantle gave: {'; '.join(str(one) for one in (cells['status'], cells['note']) if one)}")
        titles = ["name", "value", "unit", "in SI", "if in range", "meaning", "where it comes from", "usable"]
        sheet.write_row(_TOP - 1, 0, titles, self._heading)
        for at, index in enumerate(order, _TOP):
            self._row(at, formulas.rows[index])

    def _needed(self, formulas: list[str]) -> list[int]:
        """The rows that these formulas lead to: the inputs, and then each step after those that it needs."""
        rows, found = self._formulas.rows, set[int]()
        while formulas:
            fresh = {int(cell) for cell in _CELL.findall(formulas.pop()) if cell.isdigit()} - found
            found |= fresh
            formulas += [rows[index].formula for index in fresh]
        return sorted(found, key=lambda index: (bool(rows[index].formula), index))

    def _unchanged(self, order: list[int]) -> str:
        inputs = [
            (at, row) for at, index in enumerate(order, _TOP + 1) if not (row := self._formulas.rows[index]).formula
        ]
        return f"AND({','.join(f'B{at}={_in_unit(row):.15G}' for at, row in inputs) or TRUE})"

    def _formula(self, row: int, column: int, formula: str, value: object, style: object = None) -> None:
        self._sheet.write_formula(
            row, column, "=" + _CELL.sub(lambda cell: self._places[cell[1]], formula), style, value
        )

    def _row(self, at: int, row: SheetRow) -> None:
        sheet, number = self._sheet, at + 1
        factor, offset = (row.unit.factor, row.unit.offset) if row.unit else (1, 0)
        scale, shift = f"{factor!r}", f"{offset!r}"
        if row.formula:
            self._formula(at, 3, row.formula, row.value, self._quiet)
            shown = f"(D{number}-{shift})" if offset else f"D{number}"
            self._formula(
                at,
                1,
                shown + f"/{scale}" * (factor != 1),
                row.value if isinstance(row.value, str | bool) else _in_unit(row),
            )
        else:
            sheet.write_number(at, 1, _in_unit(row), self._entry)
            # A spreadsheet would take an empty cell for zero.
            in_si = f"B{number}" + f"*{scale}" * (factor != 1) + f"+{shift}" * bool(offset)
            self._formula(at, 3, f"IF(ISNUMBER(B{number}),{in_si},NA())", row.value, self._quiet)
            self._formula(at, 7, f"IFERROR({row.usable},FALSE)".replace("{self}", f"D{number}"), True, self._quiet)
        if row.valid:
            self._formula(
                at, 4, f"IF({row.valid},{{self}},NA())".replace("{self}", f"D{number}"), row.value, self._quiet
            )
        for column, text in ((0, row.name), (2, row.unit.text if row.unit else ""), (5, row.meaning), (6, row.about)):
            put_text(sheet, at, column, text)


def _in_unit(row: SheetRow) -> float:
    return float(f"{row.unit.from_si(row.value) if row.unit else row.value:.15G}")
