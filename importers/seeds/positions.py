"""Which feature each row of a list is about: by its id, or by its m/z, mass or formula and its time."""

import logging
import math
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from apexgraph.importers.seeds.claim import Claim
from apexgraph.importers.seeds.compounds import compound_of
from apexgraph.importers.seeds.ids import check_ids, feature_id_column, id_tolerance
from apexgraph.importers.seeds.ions import adducts_to_try, best_ion, possible_ions, stated_adducts
from apexgraph.importers.seeds.list_columns import ListColumns
from apexgraph.importers.seeds.searching import (
    FeatureSearch,
    Found,
    Sought,
    by_time_alone,
    ions_of_formula,
    ions_of_mass,
)
from apexgraph.importers.tables.columns import times_in, unit_in_heading
from apexgraph.importers.tables.formats import RtUnit, TableFormat
from apexgraph.importers.tables.matching import RT_TOLERANCE_S, IdIndex, rounding_of
from apexgraph.importers.tables.polarity import try_adduct
from apexgraph.importers.tables.retention import SECONDS_IN, UNIT_NAMES
from apexgraph.importers.text.table import Table
from apexgraph.models import FeatureTable, Floats, Integers, LoadReport

log = logging.getLogger(__name__)

_Search = Callable[[list[float]], list[list[Found]]]  # from each claim's time in seconds to its features


class Placement:
    """Places the claims of one list, whose positions are still its rows.

    Args:
        table: The list.
        columns: Its columns of masses and times.
        features: The study's.
        ppm: The tolerance in m/z.
        rt_unit: The unit of its times, if the user gave one.
        report: Is told how the seeds were placed, and which were not.
    """

    def __init__(
        self,
        table: Table,
        columns: ListColumns,
        features: FeatureTable,
        ppm: float,
        rt_unit: RtUnit | None,
        report: LoadReport,
    ) -> None:
        self._table, self._columns, self._features, self._ppm = table, columns, features, ppm
        self._report = report
        self._mz = [table.numbers(column.at) for column in columns.mz]
        self._mass = table.numbers(columns.mass)
        self._ccs = table.numbers(columns.ccs, strict=False)
        self._times = times_in(table, columns.rt)
        unit = rt_unit or (None if columns.rt is None else unit_in_heading(table, columns.rt))
        self._units: list[RtUnit] = [unit] if unit else ["s", "min"]
        self._can_search = bool(self._mz) or not np.isnan([self._mass, self._times]).all()
        self.id_column: int | None = None

    def place(
        self, claims: list[Claim], layout: TableFormat, id_heading: str | None, taken: Collection[int | None]
    ) -> list[Claim]:
        """The claims at their features. A compound that is found in both polarities is there twice.

        Args:
            claims: The list's.
            layout: Its format.
            id_heading: The column of ids that the user named, if any.
            taken: The columns that cannot be ids.
        """
        table, features = self._table, self._features
        self.id_column = feature_id_column(
            *(table, layout, id_heading, features),
            taken=taken,
            agrees=partial(self._agreements, claims),
            can_search=self._can_search,
            report=self._report,
        )
        if self.id_column is None and not self._can_search:
            table.require("feature_id", hint="Give each seed a feature's id, or an m/z and a retention time.")
        ids = [""] * len(table) if self.id_column is None else table.raw(self.id_column)
        positions = IdIndex(features.ids).positions(ids)
        by_id = bool((positions >= 0).any())
        if by_id and len(self._mz) == 1:
            positions = check_ids(positions, self._mz[0], table.lines, features, table.path)
        if by_id and self.id_column is not None:
            heading = table.header[self.id_column] or f"column {self.id_column + 1}"
            self._report.notes.append(f"Seeds were placed by the feature ids in {heading!r}.")
        else:
            self.id_column = None if self._can_search else self.id_column
        lacking = (
            [claim for claim in claims if not (by_id and ids[claim.position])] if self._can_search else []
        )
        found = dict(
            zip(map(id, lacking), self._search(lacking, others=by_id) if lacking else [], strict=True)
        )
        placed, lost = [], []
        for claim in claims:
            at_id = [Found(int(positions[claim.position]), Sought(math.nan))] * int(
                positions[claim.position] >= 0
            )
            hits = found.get(id(claim), at_id)
            placed += [_at(claim, hit) for hit in hits if hit.position >= 0]
            lost += [] if any(hit.position >= 0 for hit in hits) else [(claim, bool(hits))]
        self._account_for(lost, len(claims), ids)
        return placed

    @cached_property
    def _finder(self) -> FeatureSearch:
        return FeatureSearch(self._features, self._ppm)

    def _agreements(self, claims: list[Claim], positions: Integers) -> list[bool]:
        """Whether each row that can be checked fits the feature that a column of ids gives it."""
        features, checks = self._features, []
        tolerance = id_tolerance(self._mz[0] if self._mz else self._mass, features)
        for claim in [claim for claim in claims if positions[claim.position] >= 0][:200]:
            row, position = claim.position, positions[claim.position]
            mz, polarity = float(features.mz[position]), features.polarity[position]
            masses = [ion.mz for ion in self._given_mz(claim) or ions_of_mass(claim, self._mass[row])]
            masses += [float(self._mass[row])] if self._mass[row] > 0 else []
            tests = [any(abs(mass - mz) <= tolerance for mass in masses)] if masses else []
            if not tests:
                readings, stated = (
                    compound_of(claim, claim.name).readings,
                    stated_adducts(claim.adduct, polarity),
                )
                ions = possible_ions(readings, stated, polarity, adducts_to_try(polarity))
                tests += [best[1].verdict != "wrong"] if (best := best_ion(ions, mz, self._ppm)) else []
            gaps = [
                abs(features.rt_s[position] - self._times[row] * SECONDS_IN[unit]) for unit in self._units
            ]
            on_time = None if math.isnan(gaps[0]) else min(gaps) <= RT_TOLERANCE_S
            # Times drift, so beside a mass that fits they speak against an id only for a better feature.
            if on_time is not None and not (tests and not on_time and not self._has_isomer(position)):
                tests.append(on_time)
            checks += [all(tests)] if tests else []
        return checks

    def _has_isomer(self, position: int) -> bool:
        return bool(
            (np.abs(self._features.mz / self._features.mz[position] - 1) <= self._ppm * 1e-6).sum() > 1
        )

    def _given_mz(self, claim: Claim) -> list[Sought]:
        adduct = try_adduct(claim.adduct)
        polarity = claim.polarity or (adduct.polarity if adduct else None)
        sought: list[Sought] = []
        for column, values in zip(self._columns.mz, self._mz, strict=True):
            if values[claim.position] > 0:
                side = column.polarity or polarity
                rank = sum(other.polarity == side for other in sought)
                sought.append(Sought(float(values[claim.position]), side, column.adduct, rank))
        return sought

    def _search(self, claims: list[Claim], *, others: bool) -> list[list[Found]]:
        has_times = self._columns.rt is not None
        given = [self._given_mz(claim) for claim in claims]
        computed = [
            [] if mz or not (has_times or self._columns.mass is not None) else ions_of_formula(claim)
            for claim, mz in zip(claims, given, strict=True)
        ]
        means = f"within {self._ppm:g} ppm"
        if self._columns.mass is not None:
            found, unit, basis = self._by_mass(claims, computed)
        elif self._mz or any(claim.formula or claim.structures for claim in claims) or all(computed):
            sought = [mz or ions for mz, ions in zip(given, computed, strict=True)]
            found, unit = self._in_best_unit(claims, self._finding(claims, sought, self._mz))
            basis = " or ".join(["m/z"] * any(given) + ["formula"] * any(computed)) or "m/z"
        else:
            found, unit = self._in_best_unit(claims, partial(self._by_time, claims, computed))
            basis, means = "time alone", "where only one feature lies"
            log.warning(
                "%s has no m/z or formulas, so nothing checks the features of its times.", self._table.path
            )
        if has_times:
            means += f" {'and' if 'ppm' in means else 'within'} {RT_TOLERANCE_S:g} s"
            means += f", with times read as {UNIT_NAMES[unit]}"
        if self._columns.ccs is not None and self._features.ccs is not None:
            means += "; of several, the nearest in CCS"
        self._report.notes.append(
            f"{'Those without an id' if others else 'Seeds'} were placed by {basis}, {means}."
        )
        return found

    def _by_time(
        self, claims: list[Claim], computed: list[list[Sought]], rt_s: list[float]
    ) -> list[list[Found]]:
        """A lipid among the names is still sought by its formula."""
        lipids, alone = self._finding(claims, computed, [])(rt_s), by_time_alone(self._features, rt_s)
        return [lipid if ions else other for ions, lipid, other in zip(computed, lipids, alone, strict=True)]

    def _by_mass(
        self, claims: list[Claim], computed: list[list[Sought]]
    ) -> tuple[list[list[Found]], RtUnit, str]:
        """A column headed Mass may hold neutral masses or m/z. The reading that finds more features holds."""
        masses = [float(self._mass[claim.position]) for claim in claims]
        neutral = [
            ions or ions_of_mass(claim, mass)
            for ions, claim, mass in zip(computed, claims, masses, strict=True)
        ]
        as_mz = [
            [Sought(mass, claim.polarity)] * (mass > 0) for claim, mass in zip(claims, masses, strict=True)
        ]
        first, second = (
            self._in_best_unit(claims, self._finding(claims, sought, [self._mass]))
            for sought in (neutral, as_mz)
        )
        # Any m/z can be read as a cation's mass, so those finds prove nothing.
        proven = [
            [one for one in row if not one.sought.adduct or one.sought.adduct.change] for row in first[0]
        ]
        lead = _count(proven) - _count(second[0])
        heading = self._table.header[self._columns.mass or 0]
        if not lead and _count(proven) and _positions(first[0]) != _positions(second[0]):
            if all(computed):  # of a formula's ions, an m/z names one
                is_mz = all(
                    any(abs(ion.mz - mass) < 0.05 for ion in ions)
                    for ions, mass in zip(computed, masses, strict=True)
                )
                lead = -1 if is_mz else 1
            elif not self._columns.surely_neutral:
                hint = "Head the column 'm/z' or 'neutral mass'."
                raise self._table.error(f"{heading!r} may hold m/z values or neutral masses", hint=hint)
        if lead < 0:
            return *second, f"the m/z in {heading!r}"
        return *first, "formula" if all(computed) else f"the neutral mass in {heading!r}"

    def _finding(self, claims: list[Claim], sought: list[list[Sought]], written: list[Floats]) -> _Search:
        slack = min(max(map(rounding_of, written), default=0.0), 0.05)
        ccs = [float(self._ccs[claim.position]) for claim in claims]
        return lambda rt_s: self._finder.find_all(sought, rt_s, ccs, slack)

    def _in_best_unit(self, claims: list[Claim], search: _Search) -> tuple[list[list[Found]], RtUnit]:
        times = self._times[[claim.position for claim in claims]]
        tried = [(search((times * SECONDS_IN[unit]).tolist()), unit) for unit in self._units]
        first, last = tried[0][0], tried[-1][0]
        if _count(first) == _count(last) > 0 and _positions(first) != _positions(last):
            hint = "Add the unit to the heading, as in rt_min or rt_s, or give `load seeds` an --rt-unit."
            raise self._table.error("its times find other features as seconds than as minutes", hint=hint)
        return max(tried, key=lambda result: (_count(result[0]), sum(map(bool, result[0]))))

    def _account_for(self, lost: list[tuple[Claim, bool]], claims: int, ids: list[str]) -> None:
        table, features = self._table, self._features
        reasons = [self._why_lost(claim, several) for claim, several in lost]
        if len(lost) == claims and all(reason.startswith("seeds that match no") for reason in reasons):
            row = lost[0][0].position
            example = f": {ids[row]!r} is not among ids such as {features.ids[0]!r}" if ids[row] else ""
            hint = (
                "Check that the file is of this study, or name its columns with --id-column or --mz-column."
            )
            raise table.error(f"no seed matches a feature{example}", row, hint=hint)
        for (claim, _), reason in zip(lost, reasons, strict=True):
            self._report.skip(reason, table.place(claim.position))

    def _why_lost(self, claim: Claim, several: bool) -> str:
        if several:
            lacks = (
                "a retention time"
                if math.isnan(self._times[claim.position]) and not np.isnan(self._features.rt_s).all()
                else "a CCS or a feature id"
                if self._mz or claim.formula
                else "an m/z or a formula"
            )
            return f"seeds that fit several features; add {lacks}"
        adduct = try_adduct(claim.adduct)
        if (side := claim.polarity or (adduct and adduct.polarity)) and side not in self._polarities:
            return "annotations of the other polarity"
        if claim.formula and not self._given_mz(claim) and not compound_of(claim, claim.name).readings:
            return "annotations whose formula cannot be read"
        return claim.refusal or "seeds that match no feature"

    @cached_property
    def _polarities(self) -> set[str]:
        return set(self._features.polarity)


def _at(claim: Claim, hit: Found) -> Claim:
    return replace(claim, position=hit.position, adduct=claim.adduct or str(hit.sought.adduct or ""))


def _count(found: Sequence[Sequence[Found]]) -> int:
    return sum(any(one.position >= 0 for one in row) for row in found)


def _positions(found: Sequence[Sequence[Found]]) -> list[list[int]]:
    return [[one.position for one in row] for row in found]
