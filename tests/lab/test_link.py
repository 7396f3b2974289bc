import numpy as np
import pytest

from apexgraph.errors import InputError
from apexgraph.graph.annotations import read_seeds
from apexgraph.graph.studies import remove_study
from apexgraph.lab.linking import all_studies
from apexgraph.models import Seed, Spectrum
from apexgraph.workflows.link import link_studies
from tests.builders import make_study, rows
from tests.lab.simulated import spectrum, two_runs


def evidence(links):
    return set(links[["source_id", "target_id", "evidence"]].itertuples(index=False, name=None))


def stored_links(graph, study):
    return rows(graph, "MATCH (:Study {name: $s})-->(:Feature)-[e:SAME_AS]-() RETURN count(e)", s=study)[0][0]


@pytest.fixture
def pair(graph, study):
    mz = [200.0, 300.0, 400.0, 500.0, 600.0, 700.0]
    ours = [spectrum(0, 200, 1), spectrum(1, 300, 2), spectrum(4, 600, 3), spectrum(5, 700, 4)]
    make_study(graph, study, mz, spectra=ours)
    theirs = [spectrum(0, 200, 1), spectrum(1, 300, 9), spectrum(4, 600, 3), spectrum(5, 700, 4)]
    other = make_study(
        graph,
        f"{study}-other",
        [200.001, 300.0, 400.0, 500.0, 600.0, 700.0105, 199.999],
        polarity=["positive"] * 4 + ["negative"] + ["positive"] * 2,
        spectra=[*theirs, spectrum(6, 200, 1)],
        seeds=[
            Seed(1, "differs", None, None),
            Seed(2, "known", None, None),
            Seed(3, "hit", None, None, "software"),
        ],
    )
    return study, other


def test_links_need_mass_polarity_and_a_spectrum_or_a_confirmed_end(graph, pair):
    links = link_studies(graph, study=pair[0], to=pair[1])
    assert evidence(links) == {
        ("f0", "f0", "mass+spectrum"),
        ("f0", "f6", "mass+spectrum"),
        ("f2", "f2", "mass"),
    }
    first = links.iloc[0]
    assert (first["error_ppm"], first["cosine"], first["target_study"]) == (-5, 1, pair[1])
    assert first["matched_peaks"] >= 6 and np.isnan(first["rt_error_s"])


def test_a_strong_precursor_does_not_make_two_spectra_alike(graph, study):
    def with_precursor(compound):
        shared_noise, own = spectrum(0, 300, 0), spectrum(0, 300, compound)
        mz = np.concatenate([shared_noise.mz, own.mz, [300]])
        heights = np.concatenate([shared_noise.intensities / 100, own.intensities, [1e4]])
        return [Spectrum(0, 300, np.sort(mz), heights[np.argsort(mz)])]

    make_study(graph, study, [300], spectra=with_precursor(1))
    same = make_study(graph, f"{study}-same", [300], spectra=with_precursor(1))
    isomer = make_study(graph, f"{study}-isomer", [300], spectra=with_precursor(2))
    assert link_studies(graph, study=study, to=[same, isomer])["target_study"].tolist() == [same]


def test_linking_again_replaces_the_links(cli, graph, pair):
    result = cli("link", "--study", pair[0], "--to", pair[1], "--mass-only", "--ppm", 20)
    assert result.code == 0 and "5 links; retention times were not aligned" in result.err
    link_studies(graph, study=pair[0], to=pair[1])
    assert stored_links(graph, pair[0]) == 3


def test_the_whole_lab_is_linked_once_from_newer_to_older(graph, pair, monkeypatch):
    lab = [found for found in all_studies(graph) if found.name in pair]
    monkeypatch.setattr("apexgraph.workflows.link.all_studies", lambda graph: lab)
    link_studies(graph, study=pair[0])
    assert set(link_studies(graph)["source_study"]) == {pair[1]}
    assert stored_links(graph, pair[0]) == 3
    lab.pop()
    with pytest.raises(InputError, match="two studies"):
        link_studies(graph)


def test_deleting_a_study_takes_only_its_links(graph, pair):
    link_studies(graph, study=pair[0], to=pair[1])
    seeds = read_seeds(graph, pair[1])
    remove_study(graph, pair[0])
    assert stored_links(graph, pair[1]) == 0
    assert read_seeds(graph, pair[1]) == seeds


def test_aligned_retention_times_link_compounds_and_part_isomers(graph, study):
    (mz, rt_s), (other_mz, other_rt_s) = two_runs(seed=1)
    isomer = 160
    make_study(graph, study, mz, rt_s=rt_s, spectra=[spectrum(at, mz[at], at) for at in (0, isomer)])
    theirs = [spectrum(at, mz[at], at) for at in (0, isomer)]
    other = make_study(graph, f"{study}-other", other_mz, rt_s=other_rt_s, spectra=theirs)

    links = link_studies(graph, study=study, to=other).set_index("source_id")
    true = links.index.isin([f"f{at}" for at in range(150)])
    assert true.sum() >= 143 and (~true).sum() <= 3
    assert links.loc["f0", "evidence"] == "mass+spectrum+rt" and f"f{isomer}" not in links.index
    assert set(links["evidence"].drop("f0")) == {"mass+rt"} and links["rt_error_s"].abs().max() < 10

    unaligned = link_studies(graph, study=study, to=other, use_rt=False)
    assert evidence(unaligned) == {(f"f{at}", f"f{at}", "mass+spectrum") for at in (0, isomer)}


def test_what_cannot_be_linked_is_refused(graph, pair):
    for arguments, message in [
        ({"study": pair[0], "to": pair[0]}, "itself"),
        ({"study": pair[0], "to": "absent"}, "no study 'absent'"),
        ({"to": pair[1]}, "needs `study`"),
        ({"study": pair[0], "ppm": -1}, "`ppm`"),
    ]:
        with pytest.raises(InputError, match=message):
            link_studies(graph, **arguments)
