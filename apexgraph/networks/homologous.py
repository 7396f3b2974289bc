"""Homologous series: features a constant unit apart, whose retention times follow a smooth trend.

A link joins two features one unit apart, or two units where a member is missing. One link follows
another when they share a feature and their steps in retention time are alike. A series is a long
enough chain of links.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from apexgraph.chemistry.formula import Formula
from apexgraph.chemistry.transformations import Transformation, transformation
from apexgraph.models import Edges, FeatureTable, Floats, Integers
from apexgraph.networks.chains import Neighbours, covering_chains
from apexgraph.networks.pairs import by_polarity, expand_in_parts, joined, partner_window, spans
from apexgraph.networks.settings import SeriesRules

_STEP_BINS = 64


class Series(NamedTuple):
    name: str
    unit: Transformation
    members: list[int]  # positions, from light to heavy


class _Links(NamedTuple):
    """In order of their light end. The ends index the features in order of m/z."""

    light: Integers
    heavy: Integers
    rt_step_s: Floats  # for each unit
    missing: Integers


@cache
def default_units() -> tuple[Transformation, ...]:
    """What a chain of C, H and O can repeat within 60 Da: an even H count, and at most one O for each C."""
    units = [
        Formula({"C": carbon, "H": hydrogen, "O": oxygen})
        for carbon in range(1, 5)
        for hydrogen in range(2, 2 * carbon + 1, 2)
        for oxygen in range(carbon + 1)
    ]
    return tuple(
        transformation(unit) for unit in sorted(units, key=lambda unit: unit.mass) if unit.mass <= 60
    )


def find_series(
    table: FeatureTable, rules: SeriesRules | None = None, units: Sequence[Transformation] | None = None
) -> list[Series]:
    """Series that together hold every link of every valid chain. Isomers can put a feature in several."""
    rules = rules or SeriesRules()
    groups = [positions[np.isfinite(table.rt_s[positions])] for _, positions in by_polarity(table)]
    series = []
    for unit in default_units() if units is None else units:
        rising: list[list[int]] = []
        falling: list[list[int]] = []
        for positions in groups:
            rt_s = table.rt_s[positions]
            for chain in _chains(table.mz[positions], rt_s, unit.mass, rules):
                (rising if rt_s[chain[-1]] >= rt_s[chain[0]] else falling).append(positions[chain].tolist())
        # On one column a unit moves retention one way, so the rarer direction is chance.
        chains = max(rising, falling, key=lambda chains: len({each for chain in chains for each in chain}))
        series += [Series(f"{unit.label}_{number}", unit, chain) for number, chain in enumerate(chains, 1)]
    return series


def count_by_chance(table: FeatureTable, rules: SeriesRules, unit: Transformation) -> int:
    """How many series of a unit remain once the retention times are shuffled."""
    shuffled = replace(table, rt_s=np.random.default_rng(0).permutation(table.rt_s))
    return len(find_series(shuffled, rules, [unit]))


def series_edges(table: FeatureTable, series: Sequence[Series]) -> Edges:
    """An edge between the adjacent members of each series."""
    source = np.array([member for each in series for member in each.members[:-1]], dtype=np.int64)
    target = np.array([member for each in series for member in each.members[1:]], dtype=np.int64)
    names = np.array([each.name for each in series for _ in each.members[1:]], dtype=object)
    mz_step, rt_step_s = table.mz[target] - table.mz[source], table.rt_s[target] - table.rt_s[source]
    properties = {"series": names, "mz_step": mz_step.round(6), "rt_step_s": rt_step_s.round(3)}
    return Edges("homologous", source, target, properties)


def _chains(mz: Floats, rt_s: Floats, unit_mass: float, rules: SeriesRules) -> list[list[int]]:
    links = _links(mz, rt_s, unit_mass, 0, rules)
    if rules.gaps:
        links = _with_gaps(links, _links(mz, rt_s, unit_mass, 1, rules), len(mz), rules)
    links = _hopeful(links, len(mz), rules)
    before = _alike(links.heavy, links.light, links.rt_step_s, rules)
    after = _alike(links.light, links.heavy, links.rt_step_s, rules)
    chains = covering_chains(before, after, _bands(links), links.missing, rules.min_length - 1, rules.gaps)
    light, heavy = links.light.data, links.heavy.data
    return sorted([light[chain[0]], *[heavy[link] for link in chain]] for chain in chains)


def _links(mz: Floats, rt_s: Floats, unit_mass: float, missing: int, rules: SeriesRules) -> _Links:
    units = missing + 1
    lights, heavies = [], []
    for light, heavy in expand_in_parts(*spans(mz, *partner_window(mz, units * unit_mass, rules.ppm))):
        step = (rt_s[heavy] - rt_s[light]) / units
        size = {"auto": np.abs(step), "rising": step, "falling": -step}[rules.elution]
        keep = (size >= rules.min_rt_step_s) & (size <= rules.max_rt_step_s)
        lights.append(light[keep])
        heavies.append(heavy[keep])
    light, heavy = joined(lights), joined(heavies)
    return _Links(light, heavy, (rt_s[heavy] - rt_s[light]) / units, np.full(len(light), missing))


def _hopeful(links: _Links, features: int, rules: SeriesRules) -> _Links:
    """Without the many links that no long enough chain holds, even when steps are compared coarsely."""
    if not len(links.light):
        return links
    steps = links.rt_step_s - links.rt_step_s.min()
    bins = (steps / max(2.001 * rules.rt_tolerance_s, steps.max() / _STEP_BINS, 1e-6)).astype(np.int64) + 1
    width, needed = bins.max() + 2, rules.min_length - 2
    light, heavy = links.light * width + bins, links.heavy * width + bins
    others = np.zeros(len(bins), dtype=np.int64)
    for their_end, own_end in ((light, heavy), (heavy, light)):
        going_on = np.arange(len(bins))
        while len(going_on) and others[going_on].min() < needed:
            met, theirs = np.zeros(features * width, dtype=bool), their_end[going_on]
            met[theirs - 1] = met[theirs] = met[theirs + 1] = True
            going_on = going_on[met[own_end[going_on]]]
            others[going_on] += 1
    columns: list[Any] = [column[others >= needed] for column in links]
    return _Links(*columns)


def _alike(their_end: Integers, own_end: Integers, rt_step_s: Floats, rules: SeriesRules) -> Neighbours:
    """For each link, those that meet it end to end, with a step in retention time like its own."""
    by_step = np.argsort(rt_step_s)
    order = by_step[np.argsort(their_end[by_step] * len(by_step) + np.arange(len(by_step)))]
    steps, tolerance_s = rt_step_s[order], 2 * rules.rt_tolerance_s
    counts = np.bincount(their_end, minlength=own_end.max(initial=0) + 1)
    stops = np.cumsum(counts)[own_end]

    def first(lows: Integers, passes: Callable[[Floats, Floats], Any]) -> Integers:
        """By bisection with the rule itself: a search for own ± tolerance would round differently."""
        lows, highs = lows.copy(), stops.copy()
        unsettled = np.flatnonzero(lows < highs)
        while len(unsettled):
            middle = (lows[unsettled] + highs[unsettled]) // 2
            passed = passes(steps[middle], rt_step_s[unsettled])
            highs[unsettled[passed]], lows[unsettled[~passed]] = middle[passed], middle[~passed] + 1
            unsettled = unsettled[lows[unsettled] < highs[unsettled]]
        return lows

    starts = first(
        stops - counts[own_end], lambda step, own: (own - step <= tolerance_s) & ((step >= 0) | (own <= 0))
    )
    ends = first(starts, lambda step, own: (step - own > tolerance_s) | ((step > 0) & (own < 0)))
    return Neighbours(order, starts, ends)


def _bands(links: _Links) -> list[slice]:
    """Runs of links about one unit wide, within which none can follow another."""
    lightest_end = np.minimum.accumulate(links.heavy[::-1])[::-1]
    bands, start = [], 0
    while start < len(links.light):
        stop = int(np.searchsorted(links.light, lightest_end[start]))
        bands.append(slice(start, stop))
        start = stop
    return bands


def _with_gaps(plain: _Links, leaps: _Links, features: int, rules: SeriesRules) -> _Links:
    """Add the links that leap over a member, unless that member is there."""
    after = _alike(plain.light, plain.heavy, plain.rt_step_s, rules)
    filled = joined(
        [
            np.unique(plain.light[first] * features + plain.heavy[after.order[second]])
            for first, second in expand_in_parts(after.starts, after.stops)
        ]
    )
    is_gap = ~np.isin(leaps.light * features + leaps.heavy, filled)
    columns: list[Any] = [np.append(ours, theirs[is_gap]) for ours, theirs in zip(plain, leaps, strict=True)]
    order = np.argsort(columns[0], kind="stable")
    return _Links(*(column[order] for column in columns))
