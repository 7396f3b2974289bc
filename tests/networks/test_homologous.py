from itertools import pairwise

import numpy as np
import pytest

from apexgraph.chemistry.transformations import transformation
from apexgraph.networks.homologous import find_series
from apexgraph.networks.settings import SeriesRules
from tests.builders import make_table

CH2 = transformation("CH2")


def series_of(steps, rt_s, polarity="positive", **rules):
    table = make_table(300 + CH2.mass * np.array(steps), rt_s, polarity)
    return [each.members for each in find_series(table, SeriesRules(**rules), [CH2])]


@pytest.mark.parametrize(
    ("steps", "rt_s", "rules", "expected"),
    [
        ([0, 1, 2, 3], [100, 130, 155, 175], {}, [[0, 1, 2, 3]]),
        ([0, 1, 2], [100, 130, 160], {}, []),
        ([0, 1, 2, 3], [100, 130, 171, 201], {}, []),  # a kink
        ([0, 1, 2, 3], [100, 101, 102, 103], {}, []),  # in-source fragments co-elute
        ([0, 1, 2, 3], [100, 130, np.nan, 190], {}, []),
        ([0, 1, 2, 3], [200, 170, 140, 110], {}, [[0, 1, 2, 3]]),  # as on a HILIC column
        ([0, 1, 2, 3], [200, 170, 140, 110], {"elution": "rising"}, []),
        ([0, 1, 3, 4], [100, 130, 190, 220], {}, []),
        ([0, 1, 3, 4], [100, 130, 190, 220], {"gaps": 1}, [[0, 1, 2, 3]]),
        ([0, 1, 3, 4], [100, 130, 160, 190], {"gaps": 1}, []),  # a gap takes two steps of time
        ([0, 2, 3, 5], [100, 160, 190, 250], {"gaps": 1}, []),
        ([0, 2, 3, 5], [100, 160, 190, 250], {"gaps": 2}, [[0, 1, 2, 3]]),
        ([0, 1, 2, 3, 4], [100, 130, 160, 190, 220], {"gaps": 1}, [[0, 1, 2, 3, 4]]),
    ],
)
def test_what_makes_a_series(steps, rt_s, rules, expected):
    assert series_of(steps, rt_s, **rules) == expected


def test_a_series_has_one_polarity():
    assert series_of([0, 1, 2, 3], [100, 130, 160, 190], ["positive"] * 2 + ["negative"] * 2) == []


def test_the_rarer_direction_of_a_unit_is_dropped():
    steps = [0, 1, 2, 3, 4, 20, 21, 22, 23]
    assert series_of(steps, [100, 130, 160, 190, 220, 500, 470, 440, 410]) == [[0, 1, 2, 3, 4]]


def test_the_default_units_find_a_polyethylene_glycol():
    table = make_table(239.149 + 44.026215 * np.arange(5), [100, 120, 138, 154, 168])
    assert [(each.name, len(each.members)) for each in find_series(table)] == [("C2H4O_1", 5)]


def every_chain(steps, rt_s, gaps):
    def pace(a, b):
        return (rt_s[b] - rt_s[a]) / (steps[b] - steps[a])

    def is_link(a, b, units):
        return steps[b] - steps[a] == units and 10 <= pace(a, b) <= 120

    def is_filled(a, b):
        return any(
            is_link(a, m, 1) and is_link(m, b, 1) and abs(pace(a, m) - pace(m, b)) <= 10 for m in everyone
        )

    def grown(chain, spare):
        if len(chain) >= 4:
            yield chain
        for b in everyone:
            is_gap = spare > 0 and is_link(chain[-1], b, 2) and not is_filled(chain[-1], b)
            if (is_gap or is_link(chain[-1], b, 1)) and (
                len(chain) < 2 or abs(pace(chain[-1], b) - pace(*chain[-2:])) <= 10
            ):
                yield from grown([*chain, b], spare - is_gap)

    everyone = range(len(steps))
    return [chain for first in everyone for chain in grown([first], gaps)]


@pytest.mark.parametrize("gaps", [0, 1, 2])
@pytest.mark.parametrize("seed", range(3))
def test_series_are_valid_chains_and_hold_every_link_of_one(seed, gaps):
    random = np.random.default_rng(seed)
    steps = random.integers(0, 10, 28)
    rt_s = 25 * steps + random.uniform(0, 50, 28)
    chains = every_chain(steps.tolist(), rt_s.tolist(), gaps)
    found = series_of(steps, rt_s, gaps=gaps, elution="rising")
    assert found
    assert all(chain in chains for chain in found)
    assert {link for chain in found for link in pairwise(chain)} == {
        link for chain in chains for link in pairwise(chain)
    }
