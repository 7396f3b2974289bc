import numpy as np
import pytest

from apexgraph.errors import InputError
from apexgraph.graph.annotations import read_annotations
from apexgraph.graph.studies import new_study, remove_study
from apexgraph.lab.sample_names import pair_samples
from apexgraph.models import Seed
from apexgraph.simulation.polarities import simulate_polarities
from apexgraph.workflows.curate import curate
from apexgraph.workflows.link import link_studies
from apexgraph.workflows.transfer import export_study, import_study
from tests.builders import ion_mz, make_study, rows


def linked(graph, study, runs):
    for name, run in zip((f"{study}+", f"{study}-"), runs, strict=True):
        with new_study(graph, name, run.table):
            pass
    links = link_studies(graph, study=f"{study}+", to=f"{study}-", same_samples=True)
    ends = zip(runs, ("source_id", "target_id"), strict=True)
    return [run.compounds[[int(feature[1:]) for feature in links[end]]] for run, end in ends]


def test_simulated_compounds_are_found_and_isomers_told_apart(graph, study):
    runs = simulate_polarities(600, 16)
    ours, theirs = linked(graph, study, runs)
    assert (ours == theirs).mean() >= 0.97
    assert (ours == theirs).sum() >= 0.9 * len(np.intersect1d(*(run.compounds for run in runs)))


def test_shuffled_samples_give_almost_no_link(graph, study):
    runs = simulate_polarities(600, 16)
    runs[1].table.samples = np.random.default_rng(1).permutation(runs[1].table.samples).tolist()
    assert len(linked(graph, study, runs)[0]) <= 3


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (["a1", "a2", "b1"], ["b1", "a1", "a2"]),
        (["POS_a1.raw", "POS_a2.raw", "POS_b1.raw"], ["NEG_b01", "NEG_a01", "NEG_a02"]),
        (["0314_liverPos_x", "0314_liverPos_y", "0314_liverPos_z"], ["0402_N_z", "0402_N_x", "0402_N_y"]),
        (["17_wt_1", "12_wt_2", "15_ko_1"], ["43_ko_1", "41_wt_1", "49_wt_2"]),
    ],
)
def test_samples_are_paired_by_what_their_names_share(ours, theirs):
    assert pair_samples(ours, theirs) == [(0, 1), (1, 2), (2, 0)]


@pytest.fixture
def both(graph, study):
    """Tryptophan is known in positive mode only. On the second compound the two runs disagree."""
    heights = np.random.default_rng(0).lognormal(10, 1, (2, 8))
    table = {"rt_s": [100, 200], "samples": list("abcdefgh"), "intensities": heights}
    seeds = [Seed(0, "tryptophan", "C11H12N2O2", None), Seed(1, "one", "C18H18O8", None)]
    make_study(graph, study, [ion_mz(seed.formula) for seed in seeds], seeds=seeds, **table)
    mz, other = [ion_mz(seed.formula, "[M-H]-") for seed in seeds], [Seed(1, "two", "C19H14N4O4", None)]
    make_study(graph, f"{study}-", mz, polarity="negative", seeds=other, **table)
    link_studies(graph, study=study, to=f"{study}-", same_samples=True)
    return study, f"{study}-"


def test_each_side_counts_for_the_other_until_it_is_rejected(graph, both):
    positive, negative = (read_annotations(graph, name) for name in both)
    assert negative.loc[0, ["identity", "formula", "adduct", "flags"]].tolist() == [
        *("tryptophan", "C11H12N2O2", "[M-H]-", "both_polarities")
    ]
    assert negative.loc[0, "identity_confidence"] < positive.loc[0, "identity_confidence"]
    assert all("polarity_conflict" in table.loc[1, "flags"] for table in (positive, negative))
    assert (positive.loc[1, "identity"], negative.loc[1, "identity"]) == ("one", "two")

    curate(graph, "f0", "reject", study=both[0])
    stored = "MATCH (:Feature {study: $study, id: 'f0'})<--(a {source: 'consensus'}) RETURN a.identity"
    assert rows(graph, stored, study=both[1]) == []


@pytest.mark.parametrize("side", [0, 1])
def test_the_links_go_with_either_study_and_come_back_with_its_file(graph, both, side, tmp_path):
    before = [read_annotations(graph, name) for name in both]
    export_study(graph, both[side], out=tmp_path / "s.apex")
    remove_study(graph, both[side])
    assert "polarity" not in "".join(read_annotations(graph, both[1 - side])["flags"])
    assert not import_study(graph, tmp_path / "s.apex").skipped
    assert all(read_annotations(graph, name).equals(table) for name, table in zip(both, before, strict=True))


def test_studies_that_share_no_samples_or_one_polarity_are_refused(graph, both):
    other = make_study(graph, f"{both[0]}2", [100.0], samples=["x"], intensities=np.ones((1, 1)))
    with pytest.raises(InputError, match="both studies are positive"):
        link_studies(graph, study=both[0], to=other, same_samples=True)
    with pytest.raises(InputError, match=r"share 0 samples.*'a'.*'x'"):
        link_studies(graph, study=both[1], to=other, same_samples=True)
