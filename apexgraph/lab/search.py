"""Looking for features in all studies at once."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

import numpy as np
import pandas as pd

from apexgraph.graph.client import Graph, Row
from apexgraph.lab.answers import read_answers
from apexgraph.lab.features import spectra_by_key
from apexgraph.lab.settings import Criteria
from apexgraph.models import Polarity, Spectrum
from apexgraph.networks.spectral import search_spectra

_COLUMNS = [
    "feature_id",
    "mz",
    "rt_s",
    "formula",
    "adduct",
    "name",
    "confidence",
    "q_value",
    "flags",
    "source",
]
_IDENTITY = ["identity", "identity_confidence", "inchikey", "class", "level"]
_ALL = 2**31


@dataclass(frozen=True)
class Wanted:
    """A spectrum to look for. `key` is its own feature's, where it is in the graph."""

    title: str
    spectrum: Spectrum
    polarity: Polarity | None = None
    key: str | None = None


def hits_table(graph: Graph, hits: Sequence[Row], **own_columns: str) -> pd.DataFrame:
    """Each hit's study and present answer, then its values in `own_columns` (name to dtype)."""
    answers = read_answers(graph, [hit["key"] for hit in hits])
    found = set(answers.index)
    own = pd.DataFrame(
        [hit for hit in hits if hit["key"] in found], columns=["study", "polarity", *own_columns]
    )
    answers = answers.reset_index(drop=True)
    table = pd.concat([own["study"], answers[_COLUMNS], own.iloc[:, 1:], answers[_IDENTITY]], axis=1)
    return table.astype(own_columns)


def by_mz(graph: Graph, mz: float, ppm: float, polarity: Polarity | None, limit: int) -> pd.DataFrame:
    table = hits_table(graph, graph.read("lab/find_mz", mz=mz, ppm=ppm, polarity=polarity, limit=limit))
    table.insert(table.shape[1] - len(_IDENTITY), "offset_ppm", ((table["mz"] / mz - 1) * 1e6).round(2))
    return table


def by_formula(graph: Graph, formula: str, polarity: Polarity | None, limit: int) -> pd.DataFrame:
    return hits_table(graph, graph.read("lab/find_formula", formula=formula, polarity=polarity, limit=limit))


def by_name(graph: Graph, text: str, polarity: Polarity | None, limit: int) -> pd.DataFrame:
    return hits_table(graph, graph.read("lab/find_name", text=text, polarity=polarity, limit=limit))


def by_spectra(graph: Graph, wanted: Sequence[Wanted], criteria: Criteria, limit: int) -> pd.DataFrame:
    hits = (hit for one in wanted for hit in _similar(graph, one, criteria))
    return hits_table(graph, list(islice(hits, limit)), query="str", cosine="float", matched_peaks="int")


def _similar(graph: Graph, wanted: Wanted, criteria: Criteria) -> list[Row]:
    mz = float(wanted.spectrum.precursor_mz)
    near = graph.read("lab/find_mz", mz=mz, ppm=criteria.ppm, polarity=wanted.polarity, limit=_ALL)
    spectra = spectra_by_key(graph, [row["key"] for row in near if row["key"] != wanted.key])
    near = [row for row in near if row["key"] in spectra]
    if not near:
        return []
    matches = search_spectra(
        [wanted.spectrum],
        [spectra[row["key"]] for row in near],
        tolerance_da=criteria.tolerance_da,
        min_cosine=criteria.min_cosine,
        min_matches=criteria.min_matches,
        filter_peaks=False,
        shifted=False,
    )
    return [
        near[matches.second[at]]
        | {
            "query": wanted.title,
            "cosine": round(matches.cosine[at], 4),
            "matched_peaks": matches.matched_peaks[at],
        }
        for at in np.argsort(-matches.cosine, kind="stable")
    ]
