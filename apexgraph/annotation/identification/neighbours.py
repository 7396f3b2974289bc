"""Which analytes have like spectra, and how like their candidate structures are."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from apexgraph.annotation.identification.settings import Settings
from apexgraph.annotation.identification.shortlists import Shortlist
from apexgraph.annotation.scoring.model import Model
from apexgraph.chemistry.structures import flat, molecule_of
from apexgraph.models import Floats, Integers, Spectrum

_PEAKS = 30
_BIN_DA = 0.02
_LOSS_WEIGHT = 0.6
_FEWEST_SHARED = 4  # bins: a peak lies in two, so this is two peaks
_LEADERS = 3
_PAIRS_AT_ONCE = 2_000_000
_SAME_MZ = 0.01
_BITS = 2048


class Link(NamedTuple):
    shortlist: int
    neighbour: int
    strength: float  # the square of the spectra's similarity
    leaders: list[int]  # the neighbour's likeliest candidates
    tanimotos: list[float]  # to each of them, for one candidate after another


def bit_fingerprint(smiles: str) -> bytes:
    """Morgan counts of radius 2, folded into bits so that many can be compared at once."""
    return np.packbits(_generator().GetFingerprintAsNumPy(molecule_of(flat(smiles)))).tobytes()


def link_neighbours(shortlists: Sequence[Shortlist], model: Model, settings: Settings) -> list[Link]:
    """Each analyte's links to the most similar seeds, and to the most similar of the others."""
    leaders = [_leaders(shortlist, model) for shortlist in shortlists]
    prints = [
        np.frombuffer(b"".join(one.fingerprint or b"" for one in shortlist.candidates), np.uint64).reshape(
            -1, _BITS // 64
        )
        for shortlist in shortlists
    ]
    links = []
    for number, other, similarity in _most_similar(shortlists, settings):
        theirs = leaders[other] if len(prints[other]) and len(prints[number]) else []
        ours, compared = prints[number][:, None], prints[other][theirs]
        tanimotos = np.bitwise_count(ours & compared).sum(axis=2) / np.bitwise_count(ours | compared).sum(
            axis=2
        )
        links.append(
            Link(number, other, round(similarity**2, 4), theirs, tanimotos.ravel().round(3).tolist())
        )
    return links


def _leaders(shortlist: Shortlist, model: Model) -> list[int]:
    scores = [
        np.log(one.fame * shortlist.formulas[one.formula].confidence)
        + sum(model.weights[term] * value for term, value in one.terms.items())
        for one in shortlist.candidates
    ]
    return sorted(range(len(scores)), key=lambda at: -scores[at])[:_LEADERS]


def _most_similar(shortlists: Sequence[Shortlist], settings: Settings) -> Iterator[tuple[int, int, float]]:
    # What a contaminant resembles says nothing of the sample.
    heard = np.array([bool(one.candidates) and not one.analyte.contaminant for one in shortlists], dtype=bool)
    listens = np.array([one.anchor is None and not one.analyte.contaminant for one in shortlists], dtype=bool)
    is_seed = np.array([one.anchor is not None for one in shortlists], dtype=bool)
    mz = np.array([one.analyte.main.mz for one in shortlists])
    for rows, columns, similarities in _similarities(shortlists, listens, heard):
        # Isomers and split peaks would only echo each other.
        similarities[(np.abs(mz[rows, None] - mz[columns]) < _SAME_MZ) & ~is_seed[columns]] = 0
        for kind in (np.flatnonzero(is_seed[columns]), np.flatnonzero(~is_seed[columns])):
            row, at = np.nonzero(similarities[:, kind] >= settings.min_similarity)
            values = similarities[row, kind[at]]
            order = np.lexsort((-values, row))
            order = order[np.arange(len(order)) - np.searchsorted(row, row[order]) < settings.neighbours]
            found = rows[row[order]], columns[kind[at[order]]], values[order]
            yield from zip(*(each.tolist() for each in found), strict=True)


def _similarities(
    shortlists: Sequence[Shortlist], listens: Any, heard: Any
) -> Iterator[tuple[Integers, Integers, Floats]]:
    """Blocks of similarities. Where a study has no spectra, a spectral layer that it brought serves."""
    analytes = [shortlist.analyte for shortlist in shortlists]
    if not any(analyte.spectrum for analyte in analytes):
        number_at = {analyte.main.position: number for number, analyte in enumerate(analytes)}
        cosines: dict[int, dict[int, float]] = {}
        for number, analyte in enumerate(analytes):
            for position, cosine in analyte.similar.items():
                if (other := number_at.get(position)) is not None and cosine:
                    cosines.setdefault(number, {})[other] = cosines.setdefault(other, {})[number] = cosine
        for number, others in cosines.items():
            if listens[number] and (kept := [other for other in others if heard[other]]):
                yield np.array([number]), np.array(kept), np.array([[others[other] for other in kept]])
        return
    for polarity in ("positive", "negative"):
        numbers = np.flatnonzero([bool(one.spectrum) and one.main.polarity == polarity for one in analytes])
        rows, columns = np.flatnonzero(listens[numbers]), np.flatnonzero(heard[numbers])
        if len(rows) and len(columns):
            vectors = _vectors([spectrum for at in numbers if (spectrum := analytes[at].spectrum)])
            theirs = vectors[columns].T.tocsr()
            for block in np.array_split(rows, 1 + len(rows) * len(columns) // _PAIRS_AT_ONCE):
                shared = (vectors[block].sign() @ theirs.sign()).toarray()
                yield (
                    numbers[block],
                    numbers[columns],
                    (vectors[block] @ theirs).toarray() * (shared >= _FEWEST_SHARED),
                )


def _vectors(spectra: Sequence[Spectrum]) -> Any:
    """Fragments and neutral losses in bins, at unit length. A peak that few spectra have counts more."""
    from scipy import sparse

    owners, bins, weights = [], [], []
    for owner, spectrum in enumerate(spectra):
        below = np.flatnonzero((spectrum.mz < spectrum.precursor_mz - 1.5) & (spectrum.intensities > 0))
        top = below[np.argsort(-spectrum.intensities[below], kind="stable")[:_PEAKS]]
        places = np.array([spectrum.mz[top], spectrum.precursor_mz - spectrum.mz[top]]) / _BIN_DA
        # Two grids, half a bin apart, so that no edge of a bin parts two close peaks altogether.
        bins.append(
            np.vstack([places, places + 0.5]).astype(np.int64).ravel() * 4 + np.repeat(range(4), len(top))
        )
        weights.append(np.outer([1, _LOSS_WEIGHT] * 2, np.sqrt(spectrum.intensities[top])).ravel())
        owners.append(np.full(4 * len(top), owner))
    _, column, counts = np.unique(np.concatenate(bins), return_inverse=True, return_counts=True)
    values = np.concatenate(weights) * np.sqrt(np.log(1 + max(len(spectra), 100) / counts))[column]
    shape = len(spectra), max(len(counts), 1)
    vectors = sparse.csr_array((values, (np.concatenate(owners), column)), shape=shape)
    lengths = np.sqrt(vectors.multiply(vectors).sum(axis=1))
    return sparse.csr_array(vectors.multiply(1 / np.maximum(lengths, 1e-12)[:, None]))


@cache
def _generator() -> Any:
    from rdkit.Chem import rdFingerprintGenerator

    return rdFingerprintGenerator.GetMorganGenerator(radius=2, fpSize=_BITS, countSimulation=True)
