"""The plate fields, stiffeners and girders of a mesh, as one table with the elements of each."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
import polars as pl

from .cuts import cut_sides
from .edges import Edges
from .fields import Fields
from .frames import find_legs
from .grouping import Mask, among, dot, first_of, greatest, join, least, ordered, pairs_within, total
from .mesh import Floats, Integers, ShellMesh, find, unit
from .spaces import Spaces
from .stiffeners import Lumping, Stiffeners, beam_pieces
from .webs import Webs

EXACT, EQUIVALENT, LISTED = "exact", "equivalent", "listed"
# A web is a field that stands on plating under a flange. A rib is a line along plating, and a carrier one that holds
# up others or is deep. A free run lies along no plating. The rules say what kind of member each shape is.
SHAPES = ("field", "web", "rib", "carrier", "free_run")
FIELD, WEB, RIB, CARRIER, FREE_RUN = range(len(SHAPES))
Shapes = Integers
_MOST_TURN = np.radians(100)
_LONGEST_PANEL = 6.5  # Over its breadth.
_ID_GRID = 0.01  # In metres.


class Pairs(NamedTuple):
    """Rows of the table, each with a place in the mesh's shells or beams."""

    members: Integers
    rows: Integers


class Plating(NamedTuple):
    """The shells whose stresses are a member's: a field's own, or those of the fields beside a stiffener."""

    members: Integers
    rows: Integers
    sides: Integers  # 0 for a field's own; 1 or 2 for the side of a stiffener.
    along: Floats
    senses: Floats


class Layout:
    """`table` has a row for each member, in metres: the plates, and then the stiffeners.

    A member that is LISTED has sizes, but they are no basis for a check. With `supported`, a free edge with no part of
    the model beyond it is taken for one where the model is cut at a support.
    """

    def __init__(self, mesh: ShellMesh, lumping: Lumping | None = None, supported: bool = False) -> None:
        self.mesh, self.edges = mesh, Edges(mesh)
        lumping = lumping or Lumping.none(mesh.beams)
        self._pieces = beam_pieces(self.edges, lumping)
        self._is_stiffened = self.edges.marked(self._pieces.edge)
        self.fields = Fields(self.edges, self._is_stiffened)
        self._webs = Webs(self.fields, self._pieces.edge)
        legs = find_legs(self.fields, self._webs.is_stem, self._webs.has_flange)
        if len(legs.roots):
            is_mitre = legs.of[self.edges.element] != legs.of[self.edges.element[self.edges.mate]]
            self.fields = Fields(self.edges, self._is_stiffened | is_mitre)
            self._webs = Webs(self.fields, self._pieces.edge, legs)
        self._lines = Stiffeners(self.fields, self._webs, self._pieces, lumping)
        self._is_cut = cut_sides(self.fields) if supported else np.zeros(len(self.fields.rim), bool)
        self._share_out()
        self.is_framing = ~np.isnan(self._webs.depths)[self.fields.of] | np.isin(self.fields.of, self._webs.flanges)
        self._breadths = self._lines.breadths()
        table = pl.concat([self._plates(), self._stiffeners()], how="diagonal").fill_nan(None)
        self.table = table.with_columns(id=self._ids(table))

    def __len__(self) -> int:
        return len(self._plate_fields) + self._lines.count

    @cached_property
    def spaces(self) -> Spaces:
        return Spaces(self.edges)

    def _share_out(self) -> None:
        """A stiffener owns its web and flange. A girder's flanged web stays a plate field, since it may buckle."""
        fields, webs, lines = self.fields, self._webs, self._lines
        self._root_pieces = np.flatnonzero(lines.web >= 0)
        line, web = lines.of[self._root_pieces], lines.web[self._root_pieces]
        has_flange = np.isin(web, [*webs.flanges[:, 0], *webs.face_bars[:, 0]])
        self._is_web = total(web, lines.is_girder[line] & has_flange, fields.count) > 0
        whole = np.unique(web[~self._is_web[web]])
        of_web, owned = np.append(whole, webs.flanges[:, 0]), np.append(whole, webs.flanges[:, 1])
        self._plate_fields = plates = np.flatnonzero(~among(np.arange(fields.count), owned, fields.count))
        (members, own), (at, rows) = join(plates, fields.of), join(owned, fields.of)
        owners = lines.of[self._root_under(of_web[at], self.mesh.centroids[rows])] + len(plates)
        self.shells = _pairs(np.append(members, owners), np.append(own, rows))
        self._member_of_shell = self.shells.members[first_of(self.shells.rows, len(self.mesh))]
        middles = self.mesh.nodes[self._pieces.ends[webs.face_bars[:, 1]]].mean(axis=1)
        faced = lines.of[self._root_under(webs.face_bars[:, 0], middles)]
        rows = np.append(lines.beam[lines.beam >= 0], self._pieces.beam[webs.face_bars[:, 1]])
        self.root_beams = _pairs(lines.of[lines.beam >= 0] + len(plates), lines.beam[lines.beam >= 0])
        self.beams = _pairs(np.append(lines.of[lines.beam >= 0], faced) + len(plates), rows)

    def _root_under(self, webs: Integers, points: Floats) -> Integers:
        """The piece of each web's root that is abreast of each point. One web may run on over several spans."""
        lines, pieces = self._lines, self._root_pieces
        own = lines.web[pieces]
        along = lines.tangents[pieces[first_of(own, self.fields.count).clip(max=len(own) - 1)]] if len(own) else points
        starts = dot(self.mesh.nodes[lines.ends[pieces]], along[own, None]).min(axis=1)
        order = np.lexsort((starts, own))
        # Complex numbers sort by their real part first.
        places = np.searchsorted((own + 1j * starts)[order], webs + 1j * dot(points, along[webs])) - 1
        return pieces[order[np.maximum(places, np.searchsorted(own[order], webs))]]

    def _plates(self) -> pl.DataFrame:
        fields, edges, mesh, every = self.fields, self.edges, self.mesh, np.arange(self.fields.count)
        lumped, extents = self._real_extents()
        self._long = self._long_axes(extents)
        span, spacing = extents[every, self._long], extents[every, 1 - self._long]
        is_leg = self._webs.is_leg
        is_free = (edges.counts[edges.edge[fields.rim]] == 1) & ~self._is_stiffened[fields.rim]
        has_free_edge = self._of_rim(is_free & (fields.border >= 0) & ~self._is_cut)
        is_cut_out = self._of_rim(is_free & (fields.border < 0))
        has_hole, is_round = fields.has_hole(), fields.turns > _MOST_TURN
        is_trapezoid = self._is_trapezoid() & (lumped == 1) & ~(is_round | is_leg | is_cut_out)
        span = np.where(is_trapezoid, fields.areas / spacing, span)
        roots = total(self._webs.root_webs, fields.rim_lengths[self._webs.root_sides], fields.count)
        span = np.maximum(span, roots * is_leg)
        mate = edges.mate[fields.rim]
        has_stub = self._of_rim((mate >= 0) & (fields.of[edges.element[mate]] == fields.rim_field))
        mean = fields.mean(mesh.thickness)
        is_mixed = mean > fields.thickness * (1 + 1e-6)
        listed = {
            "has shells that overlap others": np.isin(every, fields.of[edges.overlapping]),
            "curves too far round to be taken for a flat plate": is_round,
            "has an opening": has_hole & ~is_round,
            "has a cut-out or a sloping free edge": is_cut_out & ~has_hole & ~is_round,
            "has a free edge": has_free_edge,
            "has no thickness": np.isnan(fields.thickness),
        }
        equivalent = {
            "a leg of a frame, taken from corner to corner": is_leg,
            "a trapezoid, taken at its full breadth and mean length": is_trapezoid,
            "irregular, taken as the rectangle round it": ~fields.is_rectangle & ~is_trapezoid & ~is_leg,
            "curved, taken as unrolled flat": ~np.isnan(fields.radii) & ~is_round,
            "of mixed thickness, checked at the least": is_mixed,
            "a stiffener or bracket that stops inside it is ignored": has_stub,
            "stands for several fields between lumped stiffeners": lumped > 1,
        }
        columns = {
            "shape": np.where(self._is_web, WEB, FIELD),
            "spacing": spacing,
            "span": span,
            "thickness": np.where(is_mixed, mean, fields.thickness),
            "least_thickness": np.where(is_mixed, fields.thickness, np.nan),
            "mesh_radius": fields.radii,
            "cylinder_axis": pl.Series([None, "along", "across"]).gather(
                (fields.straight_axes >= 0) * (1 + (fields.straight_axes != self._long))
            ),
            "lumped": lumped,
            **_vector("along", _forward(fields.mean(fields.directions(self._long)))),
            **_vector("centre", fields.centres),
        }
        return pl.DataFrame(columns).hstack(_standing(listed, equivalent))[self._plate_fields]

    def _of_rim(self, chosen: Mask) -> Mask:
        return total(self.fields.rim_field, chosen, self.fields.count) > 0

    def _beside(self) -> tuple[Integers, Integers, Integers]:
        """Each piece of a stiffener with each field on whose border it lies, and the field's axis that crosses it."""
        lines, fields = self._lines, self.fields
        piece, which = np.nonzero(np.append(fields.border, -1)[lines.plating] >= 0)
        side = lines.plating[piece, which]
        return piece, fields.rim_field[side], fields.border[side] // 2

    def _real_extents(self) -> tuple[Floats, Floats]:
        """Between lumped beams a field takes the lesser count, and no less than the spacing that they stand for."""
        fields, lines, (piece, field, axis) = self.fields, self._lines, self._beside()
        place, size = field * 2 + axis, fields.count * 2
        counts = least(place, lines.lumped[piece], size).reshape(-1, 2)
        lengths = total(place, lines.lengths[piece] * (lines.lumped[piece] > 1), size).reshape(-1, 2)
        counts[lengths < 0.9 * fields.extents[:, ::-1]] = 1
        carried = greatest(place, self._breadths[lines.of[piece]], size, 0).reshape(-1, 2)
        divided = np.minimum(fields.extents, np.maximum(fields.extents / counts, carried))
        # Lumped both ways, only the division that leaves the wider field is made.
        chosen = np.where(counts > 1, divided, -1).argmax(axis=1)[:, None] == [0, 1]
        return counts[chosen], np.where(chosen, divided, fields.extents)

    def _long_axes(self, extents: Floats) -> Integers:
        """A square field runs with its stiffeners, or else with the axis of the mesh that comes first."""
        fields, lines, (piece, field, axis) = self.fields, self._lines, self._beside()
        long = extents.argmax(axis=1)
        if (is_square := extents.min(axis=1) > 0.999 * extents.max(axis=1)).any():
            lengths = lines.lengths[piece] * ~lines.is_girder[lines.of[piece]]
            stiffened = total(field * 2 + 1 - axis, lengths, fields.count * 2).reshape(-1, 2) / extents
            lean = [np.abs(fields.mean(fields.directions(long * 0 + one))) @ [0.1, 0.01, 0.001] for one in (0, 1)]
            long = np.where(is_square, (stiffened.round(1) * 10 + np.column_stack(lean)).argmax(axis=1), long)
        return long

    def _is_trapezoid(self) -> Mask:
        """With two long, parallel sides, which face each other for at least its breadth."""
        fields, every = self.fields, np.arange(self.fields.count)
        length, breadth = fields.extents[every, self._long], fields.extents[every, 1 - self._long]
        parts = fields.covered(np.ones(len(fields.rim), bool)).reshape(-1, 2, 2)[every, 1 - self._long]
        is_straight = np.abs(parts.mean(axis=1) * length * breadth / fields.areas - 1) < 0.005
        return ~fields.is_rectangle & is_straight & ((parts.sum(axis=1) - 1) * length >= breadth)

    def _stiffeners(self) -> pl.DataFrame:
        lines, every = self._lines, np.arange(len(self._lines.of))
        weakest, span = lines.weakest(), total(lines.of, lines.lengths, lines.count)
        is_attached = lines.is_attached[weakest]
        tangents = lines.tangents * np.sign(dot(lines.tangents, lines.tangents[weakest][lines.of]))[:, None]
        chord = total(lines.of, tangents * lines.lengths[:, None], lines.count)
        middles = self.mesh.nodes[lines.ends].mean(axis=1) * lines.lengths[:, None]
        cut, (pieces, nodes) = self.fields.rim[self._is_cut], lines.at_free_edges
        is_held = np.isin(nodes, np.append(self.edges.start[cut], self.edges.end[cut]))
        listed = {
            "lies along no plating": ~is_attached,
            "is curved": lines.is_closed | (np.linalg.norm(chord, axis=1) < 0.95 * span),
            "changes section, and no part is the weakest in every way": lines.has_no_weakest(),
            "stops short of a support": is_attached & lines.stops_short,
            "rests on a member of about its own stiffness": is_attached & lines.is_grillage & ~lines.stops_short,
            "rests on a pillar or box that leads to no other plating": is_attached & lines.is_on_post,
            "ends at a free edge": is_attached & lines.any(pieces, ~is_held),
            "lies on a free edge": lines.any(every, lines.is_on_edge & ~np.isin(lines.edge, self.edges.edge[cut])),
        }
        equivalent = {
            "changes section, taken at the weakest": lines.any(
                every, lines.profiles != lines.profiles[weakest][lines.of]
            ),
            "carries plating on one side only": is_attached & lines.any(every, lines.plating[:, 1] < 0),
            "stands for several stiffeners": lines.lumped[weakest] > 1,
        }
        columns = {
            "shape": np.select([~is_attached, lines.is_girder], [FREE_RUN, CARRIER], RIB),
            "spacing": np.where(is_attached, self._breadths, np.nan),
            "span": span,
            "thickness": np.where(is_attached, lines.plating_thickness(), np.nan),
            "profile": pl.Series([name or None for name in lines.profiles[weakest]], dtype=pl.String),
            "lumped": lines.lumped[weakest],
            **_vector("along", _forward(chord)),
            **_vector("centre", total(lines.of, middles, lines.count) / np.maximum(span, 1e-30)[:, None]),
        }
        return pl.DataFrame(columns).hstack(_standing(listed, equivalent))

    def _ids(self, table: pl.DataFrame) -> pl.Series:
        """From a member's own place and size alone, so that neither numbering nor the rest of the model counts."""
        fields, lines, points = self.fields, self._lines, self.mesh.points
        ends = self.mesh.nodes[lines.ends]
        box = [
            np.vstack(
                [
                    pick(fields.of, of(points, axis=1), fields.count)[self._plate_fields],
                    pick(lines.of, of(ends, axis=1), lines.count),
                ]
            )
            for pick, of in ((least, np.min), (greatest, np.max))
        ]
        # Round sizes would lie just on the lines of an unshifted grid.
        cells = np.floor(np.hstack([*box, table.select("^centre_.$").to_numpy()]) / _ID_GRID + 0.3819).astype(np.int64)
        codes = np.zeros(len(cells), np.uint64)
        for column in cells.T:
            codes = (codes + column.astype(np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
            codes ^= codes >> np.uint64(29)
        letters = "P" * len(self._plate_fields) + "S" * lines.count
        ids = pl.col("id")
        named = table.with_columns(
            id=pl.Series([f"{a}{code >> 28:09X}" for a, code in zip(letters, codes.tolist(), strict=True)])
        )
        repeat = pl.int_range(pl.len()).over("id") + 1
        return named.select(pl.when(repeat > 1).then(pl.format("{}-{}", ids, repeat)).otherwise(ids)).to_series()

    def is_beam_like(self) -> Mask:
        """By member: a field that may bend as a beam does, being very long or between other plating."""
        fields, every = self.fields, np.arange(self.fields.count)
        long = fields.extents.argmax(axis=1)
        ends = fields.covered(self.edges.mate[fields.rim] < 0).reshape(-1, 2, 2)[every, 1 - long].min(axis=1) > 0.9
        is_long = fields.extents.max(axis=1) > _LONGEST_PANEL * fields.extents.min(axis=1)
        return np.append((ends | is_long)[self._plate_fields], np.zeros(self._lines.count, bool))

    def lowest(self, heights: Floats) -> Floats:
        """Of each member, given the height of each node."""
        fields, lines = self.fields, self._lines
        plates = least(fields.of, heights[self.mesh.corners].min(axis=1), fields.count)[self._plate_fields]
        return np.append(plates, least(lines.of, heights[lines.ends].min(axis=1), lines.count))

    def load_heights(self, heights: Floats) -> Floats:
        """A plate's lower edge, and a stiffener's middle."""
        lines, weights = self._lines, self._lines.lengths + 1e-30
        middles = total(lines.of, heights[lines.ends].mean(axis=1) * weights, lines.count)
        return np.append(
            self.lowest(heights)[: len(self._plate_fields)], middles / total(lines.of, weights, lines.count)
        )

    def faces(self) -> tuple[Integers, Mask]:
        """[member, 2] the faces of its plating (-1 with none), and whether it is known to stand before the first."""
        lines, first = self._lines, first_of(self._lines.of, self._lines.count)
        lean = dot(lines.standing[first], lines.normals[first])
        front = np.append(
            2 * first_of(self.fields.of, self.fields.count)[self._plate_fields], 2 * lines.shells[first, 0] + (lean < 0)
        )
        is_plate = np.ones(len(self._plate_fields), bool)
        faces = np.where(
            np.append(is_plate, lines.is_attached[first])[:, None], np.column_stack([front, front ^ 1]), -1
        )
        return faces, np.append(~is_plate, np.abs(lean) > 1e-6)

    def plating(self) -> Plating:
        fields, lines, plates = self.fields, self._lines, len(self._plate_fields)
        piece, which = np.nonzero(lines.plating >= 0)
        side, line = lines.plating[piece, which], lines.of[piece]
        inward = self.edges.inward[fields.rim[side]]
        sides = 1 + (dot(inward, inward[first_of(line, lines.count)[line]]) < 0)
        kept = np.unique(line * fields.count + fields.rim_field[side], return_index=True)[1]
        at, beside = join(fields.rim_field[side[kept]], fields.of)
        at, own = kept[at], self.shells.rows[self.shells.members < plates]
        # The shear of both sides is seen from one side of the plating.
        seen = fields.senses[beside] * np.where(
            dot(fields.normals[fields.of[beside]], lines.normals[first_of(lines.of, lines.count)[line[at]]]) < 0, -1, 1
        )
        return Plating(
            np.append(self.shells.members[: len(own)], plates + line[at]),
            np.append(own, beside),
            np.append(own * 0, sides[at]),
            np.vstack([fields.directions(self._long)[own], lines.tangents[piece[at]]]),
            np.append(fields.senses[own], seen),
        )

    def plates_beside(self) -> tuple[Integers, Integers]:
        """Each stiffener with each plate that it stands on, as rows of the table."""
        piece, which = np.nonzero(self._lines.plating >= 0)
        at, plates = join(self.fields.rim_field[self._lines.plating[piece, which]], self._plate_fields)
        return _pairs(self._lines.of[piece[at]] + len(self._plate_fields), plates)

    def webs(self) -> Plating:
        """The shells of each stiffener's web, where it has such."""
        fields, lines = self.fields, self._lines
        rows = np.flatnonzero(np.isin(fields.of, lines.web))
        pieces = self._root_under(fields.of[rows], self.mesh.centroids[rows])
        line, normals = lines.of[pieces], fields.normals[fields.of[rows]]
        senses = fields.senses[rows] * np.where(dot(normals, normals[first_of(line, lines.count)[line]]) < 0, -1, 1)
        return Plating(line + len(self._plate_fields), rows, rows * 0, lines.tangents[pieces], senses)

    def described(self) -> pl.DataFrame:
        """The table with each member's `elements`, `material` and `neighbours`, as text."""
        mesh, beams, lines, fields = self.mesh, self.mesh.beams, self._lines, self.fields
        materials = np.full(len(mesh), "", object)
        for name, ids in mesh.materials.items():
            materials[(rows := find(mesh.element_ids, ids))[rows >= 0]] = name
        of_beams = np.array([section.material for section in beams.sections], object)[beams.section_rows]
        members = np.append(self.shells.members, self.beams.members)
        elements = np.append(mesh.element_ids[self.shells.rows], beams.element_ids[self.beams.rows])
        names = pl.Series([*materials[self.shells.rows], *of_beams[self.beams.rows]], dtype=pl.String)
        edge = np.append(self.edges.edge[fields.rim], lines.edge[lines.edge >= 0])
        owner = np.append(
            self._member_of_shell[self.edges.element[fields.rim]], lines.of[lines.edge >= 0] + len(self._plate_fields)
        )
        a, b = (owner[places] for places in pairs_within(edge))
        a, b = np.divmod(ordered(np.append(a * len(self) + b, b * len(self) + a)[np.tile(a != b, 2)]), len(self))
        return self.table.with_columns(
            elements=self._joined(members, pl.Series(elements), " "),
            material=self._joined(members, names.replace("", None), ", "),
            neighbours=self._joined(a, self.table["id"].gather(b), " "),
        )

    def _joined(self, members: Integers, values: pl.Series, mark: str) -> pl.Series:
        rows = pl.DataFrame({"member": members, "value": values}).drop_nulls().unique().sort("member", "value")
        texts = rows.group_by("member").agg(pl.col("value").cast(pl.String).str.join(mark)).sort("member")
        return pl.repeat(None, len(self), dtype=pl.String, eager=True).scatter(texts["member"], texts["value"])


def _pairs(members: Integers, rows: Integers) -> Pairs:
    """In order, and each once."""
    size = rows.max(initial=0) + 1
    return Pairs(*np.divmod(ordered(members * size + rows), size))


def _vector(name: str, vectors: Floats) -> dict[str, Floats]:
    return {f"{name}_{axis}": vectors[:, at] for at, axis in enumerate("xyz")}


def _forward(vectors: Floats) -> Floats:
    """Of unit length, and in one sense however the mesh is numbered."""
    return unit(vectors) * np.where(vectors @ [1, 0.31, 0.097] < 0, -1, 1)[:, None]


def _standing(listed: dict[str, Mask], equivalent: dict[str, Mask]) -> pl.DataFrame:
    """`status` and `note`, from the reasons that hold for each member."""
    flags = pl.DataFrame(listed | equivalent)
    status = pl.when(pl.any_horizontal(*listed)).then(pl.lit(LISTED)).when(pl.any_horizontal(*equivalent))
    reasons = (pl.when(pl.col(reason)).then(pl.lit(reason)) for reason in flags.columns)
    return flags.select(
        status=status.then(pl.lit(EQUIVALENT)).otherwise(pl.lit(EXACT)),
        note=pl.concat_str(reasons, separator="; ", ignore_nulls=True).replace("", None),
    )
