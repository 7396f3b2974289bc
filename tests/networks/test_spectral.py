import numpy as np
import pytest

from apexgraph.errors import InputError
from apexgraph.models import Spectrum
from apexgraph.networks import cosine_index, cosine_search, spectral
from apexgraph.networks.peaks import pack_peaks
from apexgraph.networks.spectral import find_spectral_edges, score_pairs, search_spectra


@pytest.fixture(params=["numpy", "compiled"])
def either_path(request, monkeypatch):
    """The compiled path gets tiny blocks and lists, so that every boundary is crossed."""
    monkeypatch.setattr(spectral, "_FEW_PAIRS", 10**9 if request.param == "numpy" else -1)
    for module in (cosine_index, cosine_search):
        monkeypatch.setattr(module, "BLOCK_SPECTRA", 16)
    monkeypatch.setattr(cosine_search, "_CANDIDATES_AT_ONCE", 20)
    monkeypatch.setattr(cosine_search, "_QUERIES_IN_TASK", 7)


def spectrum(precursor_mz, peaks, position=0):
    return Spectrum(position, precursor_mz, np.array([*peaks], float), np.array([*peaks.values()], float))


def crowded_spectra(seed, count=45):
    """Peaks compete for partners, intensities tie, and some precursors are within the tolerance."""
    random = np.random.default_rng(seed)
    sizes = random.integers(0, 25, count)
    return [
        Spectrum(
            position,
            300 + random.integers(0, 4) + random.normal(0, 0.01),
            np.sort(100 + random.integers(0, 14, size) + random.normal(0, 0.012, size)),
            random.integers(1, 5, size).astype(float) ** 3,
        )
        for position, size in enumerate(sizes)
    ]


def plain_cosine(a, b, tolerance, shifted=True):
    shift = a.precursor_mz - b.precursor_mz
    offers = [
        (
            np.sqrt(a.intensities[i] / a.intensities.sum()) * np.sqrt(b.intensities[j] / b.intensities.sum()),
            i,
            j,
        )
        for offset in ([0, shift] if shifted and abs(shift) > tolerance else [0])
        for i, j in np.argwhere(abs(a.mz[:, None] - b.mz - offset) <= tolerance).tolist()
    ]
    taken = []
    for product, i, j in reversed(sorted(offers, key=lambda offer: offer[0])):  # noqa: C413 (ties: the later)
        if all(i != other_i and j != other_j for _, other_i, other_j in taken):
            taken.append((product, i, j))
    return sum(product for product, _, _ in taken), len(taken)


@pytest.mark.parametrize(
    ("tolerance", "shifted", "is_one_set"), [(0.02, True, True), (1.2, True, False), (0.02, False, False)]
)
def test_the_search_equals_a_plain_score_of_every_pair(either_path, tolerance, shifted, is_one_set):
    queries = crowded_spectra(0)
    references = queries if is_one_set else crowded_spectra(1, 20)
    scores = {
        (i, j): plain_cosine(a, b, tolerance, shifted)
        for i, a in enumerate(queries)
        for j, b in enumerate(references)
        if i < j or not is_one_set
    }
    expected = {pair: score for pair, score in scores.items() if score[0] >= 0.55 and score[1] >= 4}
    found = search_spectra(
        queries,
        None if is_one_set else references,
        tolerance_da=tolerance,
        min_cosine=0.55,
        min_matches=4,
        filter_peaks=False,
        shifted=shifted,
    )
    assert 10 < len(expected) < len(scores)
    assert list(zip(found.first, found.second, strict=True)) == list(expected)
    assert np.column_stack([found.cosine, found.matched_peaks]) == pytest.approx(
        np.array([*expected.values()])
    )


def test_peaks_match_directly_or_shifted(either_path):
    light, heavy = spectrum(200, {50: 9, 120: 16}), spectrum(214, {134: 16, 50: 9, 70: 0})
    assert np.ravel(score_pairs([light], [heavy])) == pytest.approx([1, 2])
    assert np.ravel(score_pairs([light], [heavy], shifted=False)) == pytest.approx([9 / 25, 1])


def test_profile_like_spectra_outgrow_the_scratch_space(either_path):
    dense = Spectrum(0, 500, 100 + np.arange(60) / 1e4, np.arange(1.0, 61))
    assert np.ravel(score_pairs([dense], [dense], filter_peaks=False)) == pytest.approx([1, 60])


def test_spectra_without_peaks_match_nothing(either_path):
    assert len(search_spectra([spectrum(200, {})] * 3, min_cosine=0, min_matches=0).first) == 0
    assert len(search_spectra([], [spectrum(200, {50: 1})]).first) == 0


def test_the_filter_keeps_six_peaks_a_bin_and_none_near_the_precursor():
    peaks = {100 + step: 10 + step for step in range(8)} | {150: 1, 279: 5, 281: 99, 300: 99}
    assert pack_peaks([spectrum(300, peaks)], filter_peaks=True).mz.tolist() == [*range(102, 108), 150, 279]


def test_edges_stay_within_a_polarity_and_name_feature_positions():
    spectra = [spectrum(300, {50: 1, 60: 2, 70: 3}, position) for position in (1, 2, 4)]
    edges = find_spectral_edges(
        spectra, ["positive", "negative", "positive", "positive", "negative"], min_cosine=1
    )
    assert (edges.source.tolist(), edges.target.tolist()) == ([1], [4])


def test_top_k_keeps_edges_that_both_ends_rank_highly():
    spectra = [spectrum(300, {50: 10, 60: 10, 70: height}, at) for at, height in enumerate([10, 11, 20])]
    assert len(find_spectral_edges(spectra, ["positive"] * 3)) == 3
    edges = find_spectral_edges(spectra, ["positive"] * 3, top_k=1)
    assert (edges.source.tolist(), edges.target.tolist()) == ([0], [1])


def test_too_many_edges_are_refused(either_path):
    with pytest.raises(InputError, match=r"more than 5 pairs.*`min_cosine`"):
        search_spectra([spectrum(300, {50: 1, 60: 2, 70: 3})] * 30, max_edges=5)


@pytest.mark.parametrize("polarity", ["positive", "negative"])
@pytest.mark.parametrize("charges", [(2, 2), (1, 2), (2, 1), (3, 3), (3, 2)])
def test_fragments_of_a_multiply_charged_precursor_shift_by_their_own_charge(either_path, polarity, charges):
    proton = 1.007276 if polarity == "positive" else -1.007276
    spectra = []
    for position, (charge, extra) in enumerate(zip(charges, (0, 42.0106), strict=True)):
        peaks = {120.08: 1, 640.3 + extra: 4, 710.4 + extra: 4}
        if min(charges) > 1:
            peaks[330.2 + extra / 2] = 40
        spectra.append(spectrum((1200 + extra) / charge + proton, dict(sorted(peaks.items())), position))
        spectra[-1].charge = charge
    edges = find_spectral_edges(spectra, [polarity] * 2, min_cosine=0.99, filter_peaks=False)
    assert edges.properties["matched_peaks"].tolist() == [len(peaks)]


def test_the_index_loses_no_pair_of_mixed_charges(either_path):
    spectra = crowded_spectra(2)
    for each in spectra:
        each.charge = 1 + each.position % 3
        each.precursor_mz = (each.precursor_mz - 1.007276) / each.charge + 1.007276
    pairs = [(a, b) for a in spectra for b in spectra if a.position < b.position]
    cosines, matches = score_pairs(*zip(*pairs, strict=True), filter_peaks=False)
    passing = np.flatnonzero((cosines >= 0.6) & (matches >= 3))
    found = search_spectra(spectra, min_cosine=0.6, filter_peaks=False)
    assert len(passing) > 20
    assert [*zip(found.first, found.second, strict=True)] == [
        (pairs[at][0].position, pairs[at][1].position) for at in passing
    ]
