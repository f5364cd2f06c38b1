"""Which size is each member's own, and which plate each stiffener or girder stands on. A rule file says: see ROLE."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import Literal, cast

import numpy as np
import polars as pl

from ...compiler.roles import fact_of
from ...compiler.runtime import NAN, Index, Mask, Value
from ...grammar import statements as s
from ..check.formulas import Formulas
from ..evaluate.frames import Scope
from .runs import components

ROLE = "sizes of a member"
_WORDS = pl.col("id").str.to_lowercase().str.extract_all(r"[^\W_]+")
_SIDES, _ANY = ["low", "high"], -2.0
_KEY = [*_SIDES, "s", "end"]
_CLOSE = 1e-6  # m


class MemberFacts:
    """What the clause with ROLE says of each member. `reference` is the fact that names a member's plate."""

    def __init__(self, whole: Scope) -> None:
        self.clause = Formulas.of(whole.rules, ROLE).clause
        self.rows, self._frame = whole.dataset.rows[s.MEMBER], whole.at(s.MEMBER).frame(self.clause.name)
        self.thickness, self.profile = self.fact("t"), self.fact("P")
        lenders = (fact.name for fact in whole.vocabulary.known.values() if self.thickness in fact.lends)
        self.reference = next(lenders, "")

    def fact(self, symbol: str) -> str:
        return fact_of(self.clause, symbol) or ""

    def stated(self, name: str) -> Value:
        return np.broadcast_to(self.rows.facts.get(name, NAN), self.rows.size)

    def value(self, symbol: str) -> Value:
        return np.broadcast_to(self._frame[symbol], self.rows.size)

    def sides(self) -> tuple[Value, Value]:
        """In an order that does not depend on which is named first; -1 for a blank."""
        first, second = (np.nan_to_num(self.stated(self.fact(name)), nan=-1) for name in ("one_side", "other_side"))
        return np.minimum(first, second), np.maximum(first, second)

    @cached_property
    def named_plate(self) -> Index:
        """The plate that the project names for each member, or -1. A strut stands on none."""
        if (targets := self.rows.references.get(self.reference)) is None:
            return np.full(self.rows.size, -1)
        return np.where(self.value("is_strut") == 1, -1, targets)

    def _table(self, members: Mask) -> pl.DataFrame:
        rows, (low, high) = np.flatnonzero(members), self.sides()
        sizes = {"t": self.stated(self.thickness), "s": self.value("s"), "reach": self.value("reach")}
        return pl.DataFrame(
            {"row": rows, "low": low[rows], "high": high[rows], "is_stiffener": self.value("is_stiffener")[rows] == 1}
            | {name: np.nan_to_num(np.round(values[rows] / _CLOSE), nan=-1) for name, values in sizes.items()}
            | {"id": self.rows.ids.gather(rows)}
            | {"level": np.nan_to_num(np.round(self.value("level")[rows] / _CLOSE), nan=-np.inf, neginf=-np.inf)}
        )

    @cached_property
    def meshed_plates(self) -> pl.DataFrame:
        """For the `row` of framing that was found in a mesh, the `plates` beside it, the thinnest first."""
        rows, plates = (np.zeros((0, 2), np.intp) if self.rows.on_plates is None else self.rows.on_plates).T
        pairs = pl.DataFrame({"row": rows, "plates": plates, "t": self.stated(self.thickness)[plates]})
        pairs = pairs.filter((self.value("is_framing") == 1)[rows] & (self.named_plate[rows] < 0))
        return pairs.sort("row", "t", "plates").group_by("row", maintain_order=True).agg("plates")

    def likely_plates(self, framing: Mask, any_spacing: bool = False) -> pl.DataFrame:
        """For the `row` of some framing that names none, the `plates` that it may stand on.

        They have its sides, a stiffener's spacing, and ids that begin or end most like its own. With `any_spacing`, a
        stiffener whose spacing no such plate has takes one of another.
        """
        own, plates = self._table(framing), self._table(self.value("is_plate") == 1)
        own = own.join(self.meshed_plates, "row", "anti")
        own, plates = (one.with_columns(words=_WORDS) for one in (own, plates.join(own, _SIDES, "semi")))
        keeps_spacing = pl.col("is_stiffener")  # A girder takes a plate of any spacing.
        if any_spacing:
            keeps_spacing &= pl.col("row").is_in(own.join(plates, [*_SIDES, "s"], "semi")["row"].implode())
        own = own.with_columns(s=pl.when(keeps_spacing).then("s").otherwise(_ANY))
        plates = pl.concat([plates, plates.with_columns(s=pl.lit(_ANY))]).join(own, [*_SIDES, "s"], "semi")
        found = [pl.DataFrame(schema={"row": pl.Int64, "plates": pl.List(pl.Int64)})]
        for count, end in _ends(cast(int, plates["words"].list.len().max() or 0)) if len(plates) else ():
            ended, theirs = (one.with_columns(end=end).drop_nulls("end") for one in (own, plates))
            if len(ended := ended.join(theirs, _KEY, "semi")):
                ended = ended.with_columns(is_akin=(pl.col("high") >= 0) | (count > 0))
                found.append(_best_plates(ended, theirs.join(ended, _KEY, "semi")))
                own = own.join(found[-1], "row", "anti")
        return pl.concat(found).sort("row")

    def on_thinner_plates(self) -> tuple[Index, Index]:
        """The framing that states a greater thickness than its plate has, and that plate of each."""
        own, plate = self.stated(self.thickness), self.named_plate.copy()
        is_framing, is_plate = self.value("is_framing") == 1, self.value("is_plate") == 1
        if (loose := is_framing & (plate < 0) & (own > np.fmin.reduce(own[is_plate], initial=np.inf))).any():
            likely = pl.concat([self.meshed_plates, self.likely_plates(loose, any_spacing=True)])
            plate[likely["row"].to_numpy()] = likely["plates"].list.first().to_numpy()
        rows = np.flatnonzero(is_framing & (plate >= 0) & (own > own[plate] + _CLOSE))
        if len(rows):
            rows = rows[(self.named_plate[rows] >= 0) | ~self._has_namesake(rows, is_plate)]
        return rows, plate[rows]

    def _has_namesake(self, framing: Index, is_plate: Mask) -> Mask:
        """Whether some plates, with whatever sides, have its id but for the last word, and all are thick enough."""
        stem = self.rows.ids.to_frame("id").select(_WORDS.list.head(_WORDS.list.len() - 1).list.join(" ")).to_series()
        own = self.stated(self.thickness)
        least = pl.DataFrame({"stem": stem, "t": own}).filter(is_plate, pl.col("stem") != "").group_by("stem").min()
        theirs = stem.gather(framing).replace_strict(least["stem"], least["t"], default=NAN).to_numpy()
        is_meshed = np.isin(framing, self.meshed_plates["row"])
        return np.asarray((theirs + _CLOSE >= own[framing]) & ~is_meshed)


class MemberSizes(MemberFacts):
    """Members with the same `plating` have one thickness.

    `plate` is a plate that each framing member stands on, or -1; `is_named` tells where the project says so. `floor`
    is the thickness that framing with no known plate may count on, for each plate that could be its own.
    """

    def __init__(self, whole: Scope) -> None:
        super().__init__(whole)
        self.is_plate, self.takes_thickness, self.is_framing, self.is_stiffener, self.is_strut = (
            self.value(name) == 1 for name in ("is_plate", "takes_thickness", "is_framing", "is_stiffener", "is_strut")
        )
        self.plate, self.is_named = self.named_plate.copy(), self.named_plate >= 0
        likely = self.likely_plates(self.is_framing & ~self.is_named).with_columns(first=pl.col("plates").list.first())
        self._found = pl.concat([self.meshed_plates, likely.drop("first")])
        self.plate[self._found["row"].to_numpy()] = self._found["plates"].list.first().to_numpy()
        self.is_ambiguous = np.isin(np.arange(self.rows.size), likely.filter(pl.col("plates").list.len() > 1)["row"])
        # Plates that cannot be told apart keep one thickness.
        ties, standing = likely.select("first", "plates").unique().explode("plates"), np.flatnonzero(self.plate >= 0)
        pairs = np.concatenate([np.stack([standing, self.plate[standing]], 1), ties.to_numpy().astype(np.intp)])
        self.plating: Index = components(self.rows.size, *pairs.T)
        self.floor = self._floor()

    def _floor(self) -> Value:
        sides = list(zip(*(side.tolist() for side in self.sides()), strict=True))
        own, floor = np.nan_to_num(self.stated(self.thickness)), np.zeros(self.rows.size)
        thickness, counted_on = np.round(own / _CLOSE).tolist(), defaultdict[object, float](float)
        for row in np.flatnonzero(self.is_framing & (self.plate < 0)).tolist():
            place = sides[row] if max(sides[row]) >= 0 else thickness[row]
            counted_on[place] = max(counted_on[place], own[row])
        for row in np.flatnonzero(self.is_plate).tolist() if counted_on else ():
            floor[row] = min(max(counted_on[sides[row]], counted_on[thickness[row]]), own[row])
        return floor

    def plates_under(self, member: int) -> Index:
        """Those that have this framing's thickness, or that it may stand on."""
        beside = self._found.filter(row=member)["plates"].explode().drop_nulls().to_numpy()
        return np.union1d(np.flatnonzero((self.plating == self.plating[member]) & self.is_plate), beside)

    def framing_on(self, plate: int) -> Index:
        beside = self._found.filter(pl.col("plates").list.contains(plate))["row"].to_numpy()
        return np.union1d(np.flatnonzero(self.is_framing & (self.plate == plate)), beside)


def _best_plates(own: pl.DataFrame, plates: pl.DataFrame) -> pl.DataFrame:
    """Of the plates at its height, those with its thickness. Without any, those elsewhere that have it, together with
    the thickest at its height; which come first, or alone, if they are thinner than it states.
    """
    near = _near_levels(own, plates)
    rows = pl.col("row").sort().alias("plates")
    at_level = plates.group_by(*_KEY, "t", at="level").agg(rows)
    fitting = near.join(at_level, [*_KEY, "at", "t"]).sort("row", "at")
    fitting = fitting.group_by("row").agg(pl.col("plates").explode())

    own, alike = own.join(fitting, "row", "anti"), plates.group_by(*_KEY, "t").agg(rows)
    nearby = near.drop("t").join(own, "row", "semi").join(_thickest(at_level, "at"), [*_KEY, "at"])
    # Where heights are known and no plate is at its own, its plate is not listed.
    unplaced = plates.filter(~pl.col("level").is_finite())
    anywhere = pl.concat([own.filter(~pl.col("level").is_finite()), own.join(unplaced, _KEY, "semi")]).unique("row")
    anywhere = anywhere.drop("t").join(near, "row", "anti").join(_thickest(alike), _KEY)
    thickest = pl.concat([one.select("row", most="t", thickest="plates") for one in (nearby, anywhere)])
    thickest = thickest.sort("most").unique("row", keep="last")
    own = own.join(alike, [*_KEY, "t"], "left").join(thickest, "row", "left")
    is_thinner = pl.col("is_akin") & (pl.col("most") < pl.col("t"))
    is_disputed = pl.col("is_akin") & pl.col("row").is_in(nearby["row"].implode())
    chosen = (
        pl.when(is_thinner)
        .then(pl.concat_list("thickest", pl.col("plates").fill_null([])))
        .when(is_disputed)
        .then(pl.concat_list("plates", "thickest"))
        .otherwise("plates")
    )
    return pl.concat([fitting, own.select("row", plates=chosen).drop_nulls()])


def _near_levels(own: pl.DataFrame, plates: pl.DataFrame) -> pl.DataFrame:
    """The heights `at` which each member's plate may begin: the nearest below its own, and the next above in reach.

    A girder may run across several strakes, so it has the lowest in reach too.
    """
    levels = plates.select(*_KEY, "level").unique().sort("level").with_columns(at="level")
    own = own.filter(pl.col("level").is_finite()).with_columns(top=pl.col("level") + pl.col("reach"))
    feet = own.filter(~pl.col("is_stiffener")).with_columns(level=pl.col("level") - pl.col("reach"))

    def nearest(rows: pl.DataFrame, way: Literal["backward", "forward"]) -> pl.DataFrame:
        return rows.sort("level").join_asof(levels, on="level", by=_KEY, strategy=way, check_sortedness=False)

    above = nearest(pl.concat([own, feet]), "forward").filter(pl.col("at") <= pl.col("top"))
    return pl.concat([nearest(own, "backward"), above]).select("row", *_KEY, "t", "at").drop_nulls("at").unique()


def _thickest(plates: pl.DataFrame, *within: str) -> pl.DataFrame:
    return plates.filter(pl.col("t") == pl.col("t").max().over(*_KEY, *within), pl.col("t") > 0)


def _ends(longest: int) -> Iterator[tuple[int, pl.Expr]]:
    """An id's first words and its last, the most first. One last word alone, such as a number, tells nothing."""
    words = pl.col("words").list
    for count in range(longest, -1, -1):
        yield count, pl.when(words.len() >= count).then(words.head(count).list.join(" "))
        if 1 < count < longest:
            yield count, pl.when(words.len() > count).then(words.tail(count).list.join(" "))
