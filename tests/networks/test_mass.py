import numpy as np
import pytest

from apexgraph.chemistry.transformations import distinct_transformations, transformation_set
from apexgraph.errors import InputError
from apexgraph.networks import pairs
from apexgraph.networks.mass import count_mass_edges, find_mass_edges
from tests.builders import make_table

GPNAE = transformation_set("gpnae")


def triples(edges):
    return sorted(
        zip(edges.source.tolist(), edges.target.tolist(), edges.properties["transformation"], strict=True)
    )


def crowded_table(seed):
    random = np.random.default_rng(seed)
    mz = 300 + random.integers(0, 4, (120, 3)) @ [12, 2.01565, 15.99491] + random.normal(0, 0.003, 120)
    return make_table(mz, polarity=random.choice(["positive", "negative"], 120).tolist())


def plain_edges(table, transformations, ppm):
    return sorted(
        (light, heavy, each.label)
        for light, m1 in enumerate(table.mz)
        for heavy, m2 in enumerate(table.mz)
        if m1 < m2 and table.polarity[light] == table.polarity[heavy]
        for each in transformations
        if abs(m2 - m1 - each.mass) <= ppm * (m1 + m2) / 1e6
    )


@pytest.mark.parametrize(("seed", "ppm"), [(0, 2), (1, 10), (2, 100)])
def test_the_search_and_its_prediction_equal_a_test_of_every_pair(seed, ppm):
    table = crowded_table(seed)
    expected = plain_edges(table, GPNAE, ppm)
    assert len(expected) > 100
    assert triples(find_mass_edges(table, GPNAE, ppm)) == expected
    assert count_mass_edges(table, GPNAE, ppm) == len(expected)


@pytest.mark.parametrize("around", [None, [], [3, 3, 17, 40, 41, 99]])
def test_a_partial_network_is_that_part_of_the_whole(around):
    table = crowded_table(3)
    first, second = np.random.default_rng(4).integers(0, 120, (2, 2000))
    given = {frozenset(pair) for pair in zip(first, second, strict=True)}
    expected = [
        edge
        for edge in plain_edges(table, GPNAE, 10)
        if set(edge[:2]) & set(around or []) or frozenset(edge[:2]) in given
    ]
    assert expected
    assert triples(find_mass_edges(table, GPNAE, around=around, pairs=(first, second))) == expected


def test_no_centre_gives_no_edge():
    assert len(find_mass_edges(crowded_table(0), GPNAE, around=[])) == 0


def test_equal_masses_are_not_joined_by_a_tiny_transformation():
    tiny = distinct_transformations(["C3-SH4"])
    assert triples(find_mass_edges(make_table([900, 900, 900.0034]), tiny)) == [
        (0, 2, "H4S-C3"),
        (1, 2, "H4S-C3"),
    ]


@pytest.mark.parametrize("ppm", [0, -1, float("nan"), 1e6])
def test_a_senseless_tolerance_is_refused(ppm):
    with pytest.raises(InputError, match="`ppm`"):
        find_mass_edges(crowded_table(0), GPNAE, ppm)


def test_pairs_in_parts_are_the_pairs_at_once(monkeypatch):
    monkeypatch.setattr(pairs, "_PAIRS_AT_ONCE", 7)
    random = np.random.default_rng(0)
    starts = random.integers(0, 50, 40)
    stops = starts + random.integers(0, 10, 40)
    parts = list(pairs.expand_in_parts(starts, stops))
    assert len(parts) > 5
    assert np.array_equal(np.hstack(parts), pairs.expand(starts, stops))
