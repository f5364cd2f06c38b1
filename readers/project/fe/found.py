"""The plate fields, stiffeners, girders and struts found in the mesh, as members."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from ....analysis.structure.grouping import Mask, dot, greatest, least, total
from ....analysis.structure.layout import CARRIER, FIELD, FREE_RUN, LISTED, RIB, WEB, Pairs, Plating, Shapes
from ....analysis.structure.mesh import Floats, Integers, find
from ....compiler.runtime import NAN, Value
from ....compiler.vocabulary import ID
from ....errors import Message, Problem, ScantleError
from ....grammar import statements as s
from ....interpreter.evaluate.dataset import Cell
from ....interpreter.evaluate.frames import Rules
from ....interpreter.evaluate.given import Given
from ...fe.results import some
from ..layout.clauses import named_facts, provider
from ..layout.corrections import AXIS, LEAST, OWN_COLUMNS, RADIUS, SIZES, Corrections
from ..layout.structure import SIDES, Structure
from ..plausible import implausible, implausible_value
from ..settings import Settings
from ..sheets import Places, Sheet, distinct, listed
from ..sources import TableSource
from .elements import element_facts
from .model_rows import ModelSheet, format_fact
from .panels import SIDE, PanelMember
from .statements import Statement

_MOST_STRETCHES = 5
_SAME_SIZE = 1e-4  # In metres.


class FoundMembers:
    """`table` has a row for each member found. Those that are checked are `ids`, and `of` has the row of each.

    Shear changes sign along a web, and would vanish from its mean. So a long web is checked in stretches, each with
    the sizes of the whole and the stresses of its own elements. Each beam of a girder is such a stretch.
    """

    def __init__(
        self, fe: Settings, structure: Structure, is_left_out: Mask, rules: Rules, warnings: list[Message]
    ) -> None:
        self._fe, self._structure, self._rules, self._warnings = fe, structure, rules, warnings
        layout, self._name = structure.layout, fe.values["mesh"]
        self._owners = np.append(layout.shells.members, layout.beams.members)
        self._elements = np.append(layout.shells.rows, layout.beams.rows + len(layout.mesh))
        self.table = (roles := structure.roles).named(layout.table).with_columns(z=structure.load_heights())
        self.corrections = Corrections(fe.path(name), name, roles) if (name := fe.get("corrections", str)) else None
        if corrections := self.corrections:
            hint = "Run 'scantle panels' again, and move the correction or delete the row."
            listed(
                fe.problems,
                corrections.gone(self.table),
                lambda row: Problem(
                    f"the mesh has no member {corrections.ids[row]}", corrections.table.where(row), hint
                ),
            )
            self.table = corrections.applied(self.table, warnings)
        self._is_thinner = self.table[LEAST].to_numpy() < self.table["thickness"].to_numpy()
        self._roles, self._shapes = self.table["role"].to_numpy(), roles.corrected_shapes(self.table)
        is_kept = total(self._owners, ~is_left_out[self._elements], len(layout)) > 0
        self._is_listed = (self.table["status"] == LISTED).to_numpy()
        self._plating = self._stressed(is_kept)
        self._stretch, counts = self._stretches()
        carriers, beams = self._web_beams(is_kept)
        places = counts[carriers] + np.arange(len(beams)) - np.searchsorted(carriers, carriers)
        counts = (counts + np.bincount(carriers, minlength=len(layout))).clip(min=1)
        self.of = np.repeat(np.arange(len(layout)), counts * is_kept)
        self._starts = np.searchsorted(self.of, np.arange(len(layout)))
        self.beam_webs = Pairs(self._starts[carriers] + places, beams)  # Places in `ids`, each with its beam.
        suffixes = [f"/{at - self._starts[row] + 1}" * int(counts[row] > 1) for at, row in enumerate(self.of.tolist())]
        self.ids = self.table[ID].gather(self.of) + pl.Series(suffixes, dtype=pl.String)
        self.is_in_member = total(self._elements, is_kept[self._owners], len(is_left_out)) > 0
        if len(names := self.table[ID].filter(~is_kept)):
            message = f"{len(names):,} of {len(is_kept):,} members are not checked at all: {some(names.to_list())}"
            warnings.append(Problem(message, fe.where("leave_out"), "The verdict does not cover them."))
        if len(names := self.table[ID].filter(self._is_listed & is_kept)):
            message = f"{len(names):,} members have no safe rectangle or span to be checked by: {some(names.to_list())}"
            warnings.append(Problem(message, self._name, "'scantle panels' gives the reasons, in a table to correct."))
        if len(
            names := self.table[ID].filter(self.table[RADIUS].is_not_null().to_numpy() & ~self._is_listed & is_kept)
        ):
            message = f"{len(names):,} curved fields take no credit for their curvature: {some(names.to_list())}"
            warnings.append(Problem(message, self._name, "Check the shell as a whole too."))

    def _stressed(self, is_kept: Mask) -> Plating:
        """A stiffener takes the stresses of its plating, and a girder those of its web."""
        layout = self._structure.layout
        parts = ((layout.plating(), self._shapes != CARRIER), (layout.webs(), self._shapes == CARRIER))
        chosen = [[column[(is_kept & takes)[one.members]] for column in one] for one, takes in parts]
        return Plating(*(np.concatenate(columns) for columns in zip(*chosen, strict=True)))

    def _web_beams(self, is_kept: Mask) -> Pairs:
        """The beams that stand for the webs of girders, in their order along each."""
        mesh, (members, rows) = self._structure.mesh, self._structure.layout.root_beams
        chosen = (is_kept & (self._shapes == CARRIER) & ("results" in self._fe.values))[members]
        members, rows = members[chosen], rows[chosen]
        along = self.table.select("^along_.$").to_numpy()[members]
        order = np.lexsort((dot(mesh.nodes[mesh.beams.nodes[rows, :2]].sum(axis=1), along), members))
        return Pairs(members[order], rows[order])

    def _stretches(self) -> tuple[Integers, Integers]:
        """The stretch of each shell, about as long as the web is deep, and how many each member has."""
        mesh, (members, rows, *_), count = self._structure.mesh, self._plating, len(self.table)
        along = self.table.select("^along_.$").to_numpy()[members]
        places = dot(mesh.points[rows], along[:, None])
        start = least(members, places.min(axis=1), count, np.inf)[members]
        length = np.maximum(greatest(members, places.max(axis=1), count)[members] - start, 1e-9)
        wanted = (length**2 / total(members, mesh.areas[rows], count)[members]).round().clip(1, _MOST_STRETCHES)
        is_stretched = np.isin(self._shapes, [WEB, CARRIER]) | self._structure.layout.is_beam_like()
        is_stretched &= ~self._is_listed & ("results" in self._fe.values)
        wanted[~is_stretched[members]] = 1
        stretch = np.minimum((places.mean(axis=1) - start) / length * wanted + 1e-6, wanted - 1).astype(np.int64)
        # What the corner of a frame leaves of an end stretch goes to the next.
        keys, whole = members * _MOST_STRETCHES + stretch, total(members, mesh.areas[rows], count)[members]
        is_scrap = total(keys, mesh.areas[rows], count * _MOST_STRETCHES)[keys] < 0.8 * whole / wanted
        stretch += (is_scrap & (wanted > 2)) * ((stretch == 0).astype(int) - (stretch == wanted - 1))
        used, number = np.unique(members * _MOST_STRETCHES + stretch, return_inverse=True)
        owners = used // _MOST_STRETCHES
        return number - np.searchsorted(owners, members), np.bincount(owners, minlength=count)

    def parts(self) -> list[PanelMember]:
        members, rows, sides, along, senses = self._plating
        kind = self._rules.library.vocabulary.facts[SIDE].type
        codes = [NAN, *(kind.code(word) for word in ("first", "second"))]
        keys = (self._starts[members] + self._stretch) * 3 + sides
        order, ids, parts = np.argsort(keys, kind="stable"), self.ids.to_list(), []
        for at in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1) if len(keys) else ():
            name, side = ids[keys[at[0]] // 3], float(codes[sides[at[0]]] or 0)
            parts.append(PanelMember(name, rows[at], along[at], side, f"{self._name}, member {name}", senses[at]))
        return parts

    def beams_of(self, shape: int) -> tuple[list[str], Pairs]:
        """The checked members of this shape that have beams, and each one's place among them with its beams."""
        members, rows = self._structure.layout.beams
        chosen = (self._shapes[members] == shape) & np.isin(members, self.of)
        used, owners = np.unique(members[chosen], return_inverse=True)
        return self.ids.gather(self._starts[used]).to_list(), Pairs(owners, rows[chosen])

    def shapes_of(self, ids: list[str]) -> Shapes:
        """`ids` are in the order of the members."""
        return self._shapes[self.of[self.ids.is_in(ids).to_numpy()]]

    def facts_of_elements(self) -> dict[str, Floats]:
        """By element of every kind: what it takes from being in a member."""
        clause = provider(self._rules, "element of a member")
        return named_facts(self._rules, clause, {"is_in_member": self.is_in_member.astype(float)}, s.MEMBER)

    @property
    def places(self) -> pl.DataFrame:
        """Each stiffener with the `row` of each of its own shells."""
        members, rows = self._structure.layout.shells
        own = pl.DataFrame({"of": members, "row": rows}).filter(self._shapes[members] == RIB)
        return pl.DataFrame({"of": self.of, "member": self.ids}).join(own, on="of").select("member", "row")

    @property
    def beam_places(self) -> pl.DataFrame:
        """Each `member` with the `row` among the beams of each of its own."""
        beams = self._structure.layout.beams
        own = pl.DataFrame({"of": beams.members, "row": beams.rows})
        return pl.DataFrame({"of": self.of, "member": self.ids}).join(own, on="of").select("member", "row")

    def on_plates(self, members: pl.Series) -> Integers:
        """Pairs of places among these members: of a stiffener or girder, and of a plate that it stands on."""
        named = pl.DataFrame({"of": self.of, "id": self.ids}).join(members.to_frame("id").with_row_index("row"), "id")
        pairs = pl.DataFrame(dict(zip(("framing", "plate"), self._structure.layout.plates_beside(), strict=True)))
        for side in pairs.columns:
            pairs = pairs.join(named, left_on=side, right_on="of").with_columns(pl.col("row").alias(side))
            pairs = pairs.drop("id", "row")
        return pairs.to_numpy().astype(np.intp)

    def selection(self, member: str) -> tuple[str, list[int]] | None:
        """The role and the elements by which a group chooses it."""
        if (at := self.ids.index_of(member)) is None:
            return None
        rows = self._elements[self._owners == self.of[at]]
        return str(self._roles[self.of[at]]), self._structure.everything.ids[rows].tolist()

    def sheet(self, statements: list[Statement], places: Places) -> ModelSheet:
        """Later goes over earlier: what is found, its elements' facts but for sizes, groups, corrections."""
        found = self._found(places)
        sizes = {*element_facts(self._rules), *SIDES, *SIZES} & found.keys()
        own = {*element_facts(self._rules), *sizes} | self._profile_facts()
        facts, origins = self._of_elements([one for one in statements if not one.roles], own)
        for fact, values in found.items():
            stated = facts.get(fact, values)
            facts[fact] = np.where(np.isnan(stated), values, stated)
        self._warn_of_unused_sizes([one for one in statements if not one.roles], found)
        for one in (one for one in statements if one.roles):
            has_all = total(self._owners, ~one.chosen[self._elements], len(self.table)) == 0
            if not (chosen := has_all & np.isin(self._roles, one.roles)).any():
                place = next((cell.where for cell in one.cells.values()), self._fe.where("groups"))
                self._warnings.append(Problem(f"is not used: no {' or '.join(one.roles)} is found there", place))
            for fact, names in self._differing(one, chosen, found):
                message = f"goes over what is found in the mesh for {some(names)}"
                self._warnings.append(Problem(message, one.cells[fact].where, "Check that it should."))
            for fact in self._profile_facts() & facts.keys() if "profile" in one.facts else ():
                facts[fact] = np.where(chosen, NAN, facts[fact])
            for fact, value in one.facts.items():
                facts[fact] = np.where(chosen, value, facts.get(fact, NAN))
            origins.append((chosen, one.cells))
        changes = self.corrections.changes if self.corrections else {}
        for row in self.table[ID].is_in(list(changes)).arg_true():
            keys = {"thickness" if key == LEAST else key for key in changes[self.table[ID][row]]}
            for key in keys & {*SIZES, "profile"}:
                for fact in (self._profile_facts() if key == "profile" else {key}) & facts.keys():
                    facts[fact][row] = found[fact][row] if fact in found else NAN
        added, lines = self._added(places)
        for fact, values in added.facts.items() if added else ():
            given = np.append(values, NAN)[lines]
            facts[fact] = np.where(np.isnan(given), facts.get(fact, NAN), given)

        def where(at: int) -> str:
            return f"{self._name}, member {self.ids[int(at)]}"

        def cell(fact: str, at: int) -> Cell | None:
            row = int(self.of[at])
            if fact not in facts or np.isnan(facts[fact][row]):
                return None
            if added and fact in added.facts and lines[row] >= 0 and not np.isnan(added.facts[fact][lines[row]]):
                return added.cell(fact, int(lines[row]))
            key = self._column(fact, row)
            typed = "" if fact in SIDES else self.table["profile"][row] if key == "profile" else None
            typed = format_fact(self._rules, fact, facts[fact][row]) if typed is None else typed
            if change := changes.get(self.table[ID][row], {}).get(key):
                return Cell(change.where, typed)
            stated = (cells[fact] for chosen, cells in reversed(origins) if chosen[row] and fact in cells)
            return next(stated, None) or Cell(f"{self._name}, {self._describe(row)}", typed)

        return ModelSheet({ID: self.ids}, {fact: values[self.of] for fact, values in facts.items()}, where, cell)

    def _warn_of_unused_sizes(self, statements: list[Statement], found: dict[str, Floats]) -> None:
        """A spacing is passed over, since the elements have their own use for it."""
        for one in statements:
            reached = total(self._owners, one.chosen[self._elements], len(self.table)) > 0
            for fact, names in self._differing(one, reached, found):
                if fact != "spacing":
                    message = f"is not used for {some(names)}, which keep what is found in the mesh"
                    hint = "To change that, state it in a group with 'found', under 'beams' or in the corrections."
                    self._warnings.append(Problem(message, one.cells[fact].where, hint))

    def _differing(self, stated: Statement, chosen: Mask, found: dict[str, Floats]) -> Iterator[tuple[str, list[str]]]:
        """Each size or side that is stated, with the checked members for which the mesh has another."""
        sizes = {key: {key} for key in (*SIZES, *SIDES)} | {"profile": self._profile_facts() - {"profile"}}
        for key in (key for key in sizes if key in stated.cells):
            differs = np.zeros(len(chosen), bool)
            for fact in sizes[key] & stated.facts.keys() & found.keys():
                differs |= np.abs(found[fact] - stated.facts[fact]) > _SAME_SIZE
            if names := self.ids.filter((chosen & differs)[self.of]).to_list():
                yield key, names

    def _column(self, fact: str, row: int) -> str:
        """That of the table which gives a member this fact."""
        if fact == "thickness" and self._is_thinner[row]:
            return LEAST
        return "profile" if fact in self._profile_facts() else fact

    def _describe(self, row: int) -> str:
        ids = np.sort(self._structure.everything.ids[self._elements[self._owners == row]])
        return f"found in element {some(ids)}" + (f" ({note})" if (note := self.table["note"][row]) else "")

    def _profile_facts(self) -> set[str]:
        """The sizes of a section, but for a tube's wall, which shares its name with the plating."""
        derived = self._rules.library.vocabulary.derived_from
        return {"profile", *(fact for fact, origin in derived.items() if origin == "profile")} - {"thickness"}

    def _found(self, places: Places) -> dict[str, Floats]:
        vocabulary, table = self._rules.library.vocabulary, self.table
        changes = self.corrections.changes if self.corrections else {}
        facts = self._structure.roles.facts(self._shapes, is_open := self._structure.lies_in_one_space())
        if names := table[ID].filter(is_open & (self._shapes == FIELD)).to_list():
            message = f"{len(names):,} fields have one space on both sides, so hold nothing back: {some(names)}"
            hint = "If they part two compartments, the mesh leaks: name a point in each, to see where."
            self._warnings.append(Problem(message, self._fe.where("spaces"), hint))
        profiles, which = distinct(table["profile"])
        for at, profile in enumerate(profiles):
            for fact, value in self._read_profile(profile, which == at).items():
                facts.setdefault(fact, np.full(len(table), NAN))[which == at] = value
        walls = facts.get("thickness", NAN)
        for key in SIZES.keys() - ({"z"} if not self._structure.has_baseline else set()):
            facts[key] = table[key].fill_null(NAN).to_numpy().copy()
        facts["thickness"] = np.where(self._is_thinner, table[LEAST].to_numpy(), facts["thickness"])
        if RADIUS in vocabulary.known:
            facts[RADIUS] = table[RADIUS].to_numpy().copy()
        if AXIS in vocabulary.known:
            words, which = distinct(table[AXIS])
            facts[AXIS] = np.array([*map(vocabulary.facts[AXIS].type.code, words), NAN], float)[which]
        facts["thickness"] = np.where(
            (self._shapes == FREE_RUN) & np.isnan(facts["thickness"]), walls, facts["thickness"]
        )
        for key in ("spacing", "span"):
            facts[key][self._is_listed] = NAN
        if not self._structure.has_baseline and (lost := [one["z"] for one in changes.values() if "z" in one]):
            self._fe.problems.append(Problem("is not used with no baseline", lost[0].where, "State one under [fe]."))
        for fact, values in facts.items():
            rows = np.flatnonzero(implausible(vocabulary.facts[fact], values)).tolist()
            typed = ((row, changes.get(table[ID][row], {}).get(self._column(fact, row))) for row in rows)
            faults = [implausible_value(vocabulary.facts[fact], values[row], one.where) for row, one in typed if one]
            listed(self._fe.problems, range(len(faults)), faults.__getitem__)
            values[rows] = NAN
        if self._structure.has_spaces:
            facts |= side_facts(*self._structure.member_sides(), places)
        return facts

    def _read_profile(self, profile: str, rows: Mask) -> dict[str, Value]:
        try:
            return Given(self._rules.library.vocabulary, {"profile": profile}).facts
        except ScantleError as error:
            changes = self.corrections.changes if self.corrections else {}
            cells = (
                changes[name]["profile"] for name in self.table[ID].filter(rows) if "profile" in changes.get(name, ())
            )
            if change := next(cells, None):
                self._fe.problems.extend(
                    one._replace(where=change.where) for one in error.problems if isinstance(one, Problem)
                )
            return {}

    def _of_elements(
        self, statements: list[Statement], own: set[str]
    ) -> tuple[dict[str, Floats], list[tuple[Mask, dict[str, Cell]]]]:
        """A member has a fact only if all its elements agree on it."""
        count, facts, mixed = len(self.table), {}, dict[str, list[str]]()
        for fact in dict.fromkeys(fact for one in statements for fact in one.facts if fact not in own):
            values = np.full(len(self._elements), NAN)
            for one in (one for one in statements if fact in one.facts):
                values[one.chosen[self._elements]] = one.facts[fact]
            low, high = least(self._owners, values, count), greatest(self._owners, values, count)
            facts[fact] = np.where(low == high, low, NAN)
            is_mixed = (low != high) & (total(self._owners, ~np.isnan(values), count) > 0)
            if is_mixed[self.of].any():
                where = next(one.cells[fact].where for one in reversed(statements) if fact in one.cells)
                mixed.setdefault(where, self.ids.filter(is_mixed[self.of]).to_list())
        for where, names in mixed.items():
            hint = "It is left blank. State it for them in the corrections, or in a group with 'found'."
            message = f"the elements of {some(names)} differ in this"
            self._warnings.append(Problem(message, where, hint))
        reached = (total(self._owners, one.chosen[self._elements], count) > 0 for one in statements)
        cells = ({fact: cell for fact, cell in one.cells.items() if fact not in own} for one in statements)
        return facts, list(zip(reached, cells, strict=True))

    def _added(self, places: Places) -> tuple[Sheet | None, Integers]:
        """The user's own columns of the corrections, and each member's line there, or -1."""
        if not (corrections := self.corrections) or not corrections.added:
            return None, np.zeros(0, np.int64)
        source = TableSource(None, corrections.table.name, ignore=set(OWN_COLUMNS))
        sheet = Sheet(corrections.table, source, self._rules.library.vocabulary, [s.MEMBER], (), places)
        self._fe.problems.extend(sheet.problems)
        self._warnings += sheet.warnings
        codes = distinct(pl.concat([corrections.ids, self.table[ID]]))[1]
        return sheet, find(codes[: len(corrections.ids)], codes[len(corrections.ids) :])


def side_facts(names: list[str], sides: Integers, places: Places) -> dict[str, Floats]:
    def code(name: str) -> float:
        try:
            return places(name)
        except ScantleError:  # The outside with no draft, or a compartment that has been refused.
            return NAN

    return dict(zip(SIDES, np.array([*map(code, names), NAN])[sides].T, strict=True))
