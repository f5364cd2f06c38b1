"""The lightest design of a project: what may be chosen for each member, what is chosen, and what stays as it is."""

from typing import NamedTuple

import numpy as np

from ...compiler.kinds import TRUTH
from ...compiler.runtime import NAN, Index, Mask, Value
from ...compiler.vocabulary import derived_facts
from ...grammar import statements as s
from ..check.extent import Extent
from ..check.formulas import Formulas
from ..evaluate.dataset import Dataset, Rows
from ..evaluate.frames import Scope
from .candidates import Judge, Profiles, Sizes
from .layout import MemberSizes
from .runs import Runs, components
from .search import NONE, Choices, Search

STAYS = "sizes that stay"
# A member that passes at this share of a size on offer has no check that sets its size.
_ABSURD = 0.005
_SLACK = 1 - 1e-9


class Stock(NamedTuple):
    """What may be chosen. `profiles` are facts with a value for each of `size` entries.

    From a catalogue that `is_general`, a member takes only its own shape, or keeps the profile that it has.
    """

    thicknesses: Value
    profiles: dict[str, Value]
    size: int
    is_general: bool


class Designer:
    """`notes` says why a member is not made lighter. `groups` numbers those that share a size, or is -1."""

    def __init__(
        self, whole: Scope, rulebooks: list[str], extent: Extent, layout: MemberSizes, stock: Stock, groups: Index
    ) -> None:
        self.whole, self.layout, self.stock, self.size = whole, layout, stock, layout.rows.size
        vocabulary, self.everyone = whole.vocabulary, np.arange(self.size)
        names = [layout.profile, *derived_facts(vocabulary.facts[layout.profile])]
        parts = frozenset(name for name in names if name == layout.profile or name in vocabulary.parts)
        profiles = Profiles({name: stock.profiles.get(name, np.full(stock.size, NAN)) for name in names}, parts)
        kinds = layout.is_stiffener + 2 * layout.is_framing + 4 * layout.is_strut + 8 * ~layout.is_plate
        self.judge = Judge(whole, rulebooks, extent, layout.thickness, profiles, kinds)
        self.notes = np.full(self.size, "", object)
        self.has_profile = layout.is_framing | layout.is_strut
        self.is_sized = layout.takes_thickness | self.has_profile
        self.not_lighter, self.not_thinner = np.zeros(self.size, bool), np.zeros(self.size, bool)
        self.thickness, self.shape = layout.stated(layout.thickness), layout.stated(layout.fact("S"))

        entries = Dataset(whole.dataset.rows | {s.MEMBER: Rows(stock.size, profiles.facts)})
        catalogue = Scope(whole.rules, entries, s.MEMBER)
        self.areas, self.area = self._areas(catalogue), self._areas(whole.at(s.MEMBER))
        self.fits_plating = np.broadcast_to(catalogue.frame(layout.clause.name)["fits_plating"] == 1, stock.size)
        self.plating = _joined(layout.plating, np.where(layout.takes_thickness, groups, NONE))
        self._share_profiles(groups)
        self.stock_weights = self._stock_weights()

    @staticmethod
    def _areas(scope: Scope) -> Value:
        clause = Formulas.of(scope.rules, "profile area").clause
        return np.broadcast_to(scope.frame(clause.name)[clause.outputs[0]], scope.size)

    def keep(self, members: Mask, why: str) -> None:
        self.notes[members & self.is_sized] = why
        self.is_sized = self.is_sized & ~members

    def _hold(self, members: Mask, why: str) -> None:
        self.notes[members & self.is_sized & ~self.not_lighter] = why
        self.not_lighter |= members

    def _share_profiles(self, groups: Index) -> None:
        """A plate's row may describe its stiffeners. It then follows their profile, or else holds them to its words."""
        layout = self.layout
        names = layout.stated(layout.profile)
        self.keeps_shape = layout.is_strut | self.stock.is_general
        self.echoes, pairs = np.zeros(self.size, bool), np.full(self.size, NONE)
        stiffeners = Runs.of(np.where(layout.is_stiffener, layout.plating, NONE), self.size)
        described = self.judge.profiles.parts - {layout.fact("S")}
        has_sizes = np.logical_or.reduce([~np.isnan(layout.stated(name)) for name in described])
        plates = np.flatnonzero(layout.is_plate & (has_sizes | ~np.isnan(self.shape)))
        which, on = stiffeners.expand(layout.plating[plates])
        self.keeps_shape[on] = True
        is_same = names[plates[which]] == names[on]
        self.echoes[plates[which[is_same]]] = True
        for members in (plates[which[is_same]], on[is_same]):
            codes = np.stack([layout.plating[members], names[members]])
            pairs[members] = np.unique(codes, axis=1, return_inverse=True)[1].ravel()
        unmatched = np.isin(self.everyone, on[(has_sizes & ~self.echoes)[plates[which]]])
        self.keep(unmatched, "the row of its plate states other sizes for its stiffeners")
        own_kind = np.where(self.has_profile & (groups >= 0), groups * 2 + layout.is_strut, NONE)
        self.section = _joined(_joined(self.everyone, pairs), own_kind)

    def _plating_weight(self, sizes: Sizes) -> Value:
        with self.judge.candidates(sizes, sizes.members[:0]) as part:
            weight = part.scope.at(s.MEMBER).frame(self.layout.clause.name)["m_t"]
            return np.broadcast_to(weight, len(sizes.members))

    def _stock_weights(self) -> Value:
        """Of each member in each thickness. One whose extent is unknown counts as a usual one."""
        members, stock = np.flatnonzero(self.layout.takes_thickness), self.stock.thicknesses
        weights = np.zeros((self.size, len(stock)))
        if len(members):
            rows = np.repeat(members, len(stock))
            found = self._plating_weight(Sizes(rows, np.tile(stock, len(members)), np.full(len(rows), NONE)))
            found = found.reshape(-1, len(stock))
            weights[members] = np.where(np.isnan(found), _usual(found[:, 0]) * stock / stock[0], found)
        return weights

    def weights(self, sizes: Sizes) -> Value:
        """NaN for a member that cannot be weighed."""
        area = np.where(sizes.entry >= 0, np.append(self.areas, NAN)[sizes.entry], self.area)
        own = np.where(self.layout.takes_thickness, self._plating_weight(sizes), NAN)
        return np.where(self.has_profile, self.layout.value("m_A") * area, own)

    @property
    def as_they_stand(self) -> Sizes:
        return Sizes(self.everyone, np.full(self.size, NAN), np.full(self.size, NONE))

    def solve(self) -> Sizes:
        """The new size of every member."""
        self._screen()
        while True:
            choices, section_of = self._choices()
            found = Search(self.judge, choices)
            if (is_stuck := (found.column == NONE)[self.plating]).any():
                is_stuck &= self.layout.takes_thickness
                is_shared = np.bincount(self.plating, is_stuck)[self.plating] > 1
                why = "no stock thickness lets all {} be made and passed"
                self.keep(is_stuck & is_shared, why.format("the checks of the members that share its thickness"))
                self.keep(is_stuck, why.format("its checks"))
            elif (is_stuck := (np.append(found.place, 0) == NONE)[section_of] & self.has_profile).any():
                self._give_way(is_stuck)
            else:
                entries = np.append(choices.entries, NONE)[np.append(found.place, NONE)[section_of]]
                self._note_held_plates()
                return Sizes(self.everyone, choices.stock[found.column[self.plating]], entries)

    def _note_held_plates(self) -> None:
        is_held = np.isin(self.plating, self.plating[self.layout.is_framing & ~self.is_sized])
        why = "it takes a stock thickness no less than its own, since framing on it stays as it is"
        self.notes[is_held & self.layout.takes_thickness & (self.notes == "")] = why

    def _give_way(self, is_stuck: Mask) -> None:
        """Where no profile passes: a girder asks for its present plating first, and a stiffener is tried apart."""
        layout = self.layout
        asks = is_stuck & layout.is_framing & ~layout.is_stiffener & ~self.not_thinner & (layout.plate >= 0)
        self.not_thinner |= asks
        is_stuck = is_stuck & ~np.isin(self.section, self.section[asks])
        if (is_stuck & layout.is_stiffener).any():
            choices, section_of = self._choices()
            choices.leads[:] = False
            alone = (np.append(Search(self.judge, choices).place, 0) == NONE)[section_of] & is_stuck
            is_stuck = alone if alone.any() else is_stuck
        self.keep(is_stuck, "no profile of the catalogue lets all its checks be made and passed")

    def _screen(self) -> None:
        layout, judge, scope = self.layout, self.judge, self.whole.at(s.MEMBER)
        for clause in self.whole.rules.library.providers(STAYS):
            for symbol in (clause.symbols[name] for name in clause.outputs):
                if symbol.type.kind == TRUTH:
                    self.keep(np.broadcast_to(scope.frame(clause.name)[symbol.name] == 1, self.size), symbol.meaning)
        judge.survey(np.flatnonzero(layout.takes_thickness | self.has_profile | (layout.plate >= 0)))
        self._hold(judge.is_beyond_size, "it fails a check that no size mends")
        # Without this mode, a girder's strength lies in stresses that will not follow its size; and a member with no
        # load case has only its proportions checked.
        mode = layout.clause.symbols["mode"].type.word(layout.value("mode")[0])
        is_weak = judge.owed[mode] | ~judge.is_loaded | (layout.is_framing & ~layout.is_stiffener)
        self._hold(is_weak & ~judge.checked[mode], f"no check of its {self.whole.vocabulary.modes[mode]} is computed")
        choices, section_of = self._choices()
        sections, places = choices.menus.expand(np.arange(len(choices.leads)))
        entry = np.full(len(choices.leads) + 1, NONE)  # any one of each section's, and none for a member without
        np.maximum.at(entry, sections, choices.entries[places])
        entry = entry[section_of]
        lacks = self.has_profile & (entry == NONE)
        self.is_sized = self.is_sized & ~(lacks & self.not_lighter)  # Its note already says why.
        shapes = np.unique(np.stack([self.section, np.nan_to_num(self.shape, nan=-1)])[:, self.has_profile], axis=1)
        is_mixed = self.keeps_shape & (np.bincount(shapes[0].astype(np.intp), minlength=self.size) > 1)[self.section]
        self.keep(lacks & is_mixed, "it must keep its shape, and shares its profile with members of another")
        self.keep(lacks, "the catalogue has no profile for it")
        members = np.flatnonzero(self.is_sized)
        is_frame = self.has_profile[members]
        thickness = np.where(is_frame, NAN, self.stock.thicknesses[0] * _ABSURD)
        absurd = Sizes(members, thickness, np.where(is_frame, entry[members], NONE))
        self.keep(np.isin(self.everyone, members[judge.passes(absurd, _ABSURD)]), "no computed check sets its size")

    def _choices(self) -> tuple[Choices, Index]:
        """With the section of each member's profile, or NONE."""
        layout, stock, count = self.layout, self.stock.thicknesses, int(self.plating.max()) + 1
        is_kept = layout.takes_thickness & ~self.is_sized
        is_free = np.isin(self.plating, self.plating[layout.takes_thickness]) & ~np.isin(
            self.plating, self.plating[is_kept]
        )
        self.keep(layout.takes_thickness & ~is_free, "it shares its thickness with a member that stays as it is")
        stays = np.isin(self.section, self.section[(self.has_profile | self.echoes) & ~self.is_sized])
        self.keep(self.has_profile & stays, "it shares its profile with a member that stays as it is")
        is_chosen = (self.has_profile | self.echoes) & self.is_sized & ~stays

        floor, weight = np.zeros(count), np.zeros((count, len(stock) + 1))
        holds = self.not_lighter | self.not_thinner | ~self.is_sized
        np.fmax.at(floor, self.plating, np.where(holds, self.thickness, layout.floor))
        np.add.at(weight[:, :-1], self.plating, self.stock_weights)
        varies = np.bincount(self.plating[is_free], minlength=count) > 0
        weight[:, :-1][~varies[:, None] | (stock < floor[:, None] * _SLACK)] = np.inf
        weight[varies, -1] = np.inf

        section_of = np.full(self.size, NONE)
        section_of[is_chosen] = np.unique(self.section[is_chosen], return_inverse=True)[1]
        sections = int(section_of.max()) + 1
        leads = np.bincount(section_of[is_chosen & layout.is_stiffener & is_free], minlength=sections) > 0
        is_judged = self.is_sized | (self.judge.stands & is_free)
        menus = self._menus(section_of, sections)
        return Choices(self.plating, section_of, is_judged, np.append(stock, NAN), weight, *menus, leads), section_of

    def _menus(self, section_of: Index, count: int) -> tuple[Runs, Index, Value]:
        """The entries that each section may take. Its own profile stands first, so that it wins a tie."""
        members = np.flatnonzero((section_of >= 0) & self.has_profile)
        owners, shapes = section_of[members], self.judge.profiles.facts[self.layout.fact("S")]
        fits = self.fits_plating | self.layout.is_strut[members, None]
        fits &= (shapes == self.shape[members, None]) | ~(self.keeps_shape & ~np.isnan(self.shape))[members, None]
        held = np.flatnonzero(self.not_lighter[members])
        fits[held] &= ~(self.areas < self.area[members[held], None] * _SLACK)
        allowed = np.ones((count, self.stock.size + 1), bool)
        barred, entry = np.nonzero(~fits & (np.bincount(owners)[owners] > 1)[:, None])
        allowed[owners, 1:] = fits
        allowed[owners[barred], entry + 1] = False

        area, name, names = np.full(count, NAN), np.full(count, NAN), self.layout.stated(self.layout.profile)[members]
        area[owners], name[owners] = self.area[members], names
        is_alike = (names == name[owners]) | (np.bincount(owners) == 1)[owners]
        is_held = np.bincount(owners[held], minlength=count) > 0
        allowed[:, 0] = (np.bincount(owners[~is_alike], minlength=count) == 0) & ~np.isnan(area)
        allowed[:, 0] &= is_held | self.stock.is_general

        order = np.argsort(self.areas, kind="stable")
        section, at = np.nonzero(allowed[:, np.append(0, order + 1)])
        entries = np.append(NONE, order)[at]
        areas = np.where(entries >= 0, np.append(self.areas, NAN)[entries], area[section] * _SLACK)
        by_area = np.lexsort((areas, section))
        per_area = self.layout.value("m_A")[members]
        per_area = np.bincount(owners, np.where(np.isnan(per_area), _usual(per_area), per_area), count)
        return Runs.of(section, count), entries[by_area], (per_area[section] * areas)[by_area]


def _usual(values: Value) -> float:
    return float(np.median(known)) if len(known := values[~np.isnan(values)]) else 1.0


def _joined(labels: Index, groups: Index) -> Index:
    """Labels from 0 up, in which the members of a group have the same one too."""
    members, count = np.flatnonzero(groups >= 0), int(labels.max()) + 1
    merged = components(count + int(groups.max()) + 1, labels[members], count + groups[members])[labels]
    return np.unique(merged, return_inverse=True)[1]
