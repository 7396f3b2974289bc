"""Measuring a study's identities and names against known structures."""

import logging
from collections.abc import Mapping
from typing import Any

import pandas as pd

from apexgraph.chemistry.lipid_names import read_lipid
from apexgraph.chemistry.structures import RELATIVES_FROM, tanimoto
from apexgraph.errors import InputError
from apexgraph.graph.annotations import read_annotations
from apexgraph.graph.client import Graph
from apexgraph.importers.library.compound_truth import TrueStructure, read_true_structures
from apexgraph.library.lookup import Isomers, find_isomers
from apexgraph.models import FilePath

log = logging.getLogger(__name__)

_LIKELY, _SURE = 0.5, 0.9


def validate_structures(graph: Graph, truth: FilePath, *, study: str) -> pd.DataFrame:
    """Score the answers that a study holds. Seeds are left out, and the study is not changed.

    An identity is right when it has the first block of the true InChIKey. A lipid's shorthand is right when
    the truth's `name`, or the library's for its structure, has the same class and sum composition. A name is
    right when the feature and its seed have a Tanimoto similarity of 0.35 or more.

    Args:
        graph: The lab's graph.
        truth: A table with `feature_id`, and `smiles`, `inchi` or `inchikey`.
        study: A study that `identify` or `annotate` has run on.

    Returns:
        A row for each measure: of how many known `compounds`, for how many an answer is `given` and
        `right`, those as percentages, and the `mean_confidence` that was claimed for them.
    """
    known, report = read_true_structures(truth)
    for line in report.lines()[1:]:
        log.warning("%s: %s", truth, line)
    rows = judged_answers(graph, study, known)
    identities = rows[rows["identity_right"].notna()]
    right, confidence = identities["identity_right"], identities["identity_confidence"]
    ranked, names = rows[rows["skeletons"].notna()], rows[rows["name_right"].notna()]
    measures = {
        "identity": (right, confidence),
        **{
            f"identity at {least}": (right[confidence >= least], confidence[confidence >= least])
            for least in (_LIKELY, _SURE)
        },
        "first candidate": (ranked["rank"] == 1, ranked["first_confidence"]),
        "any candidate": (ranked["rank"] > 0, pd.Series(dtype=float)),
        "name is a relative": (names["name_right"], names["name_confidence"]),
    }
    return pd.DataFrame([{"measure": name} | _scored(*found, len(rows)) for name, found in measures.items()])


def judged_answers(graph: Graph, study: str, known: Mapping[str, TrueStructure]) -> pd.DataFrame:
    """The answers of the known features that are no seeds, each marked as right or wrong.

    Args:
        graph: The lab's graph.
        study: The study's name.
        known: The true structures, by feature id.
    """
    answers = read_annotations(graph, study)
    absent = sorted(set(known) - set(answers["feature_id"]))
    if len(absent) == len(known):
        hint = f"Its ids look like {answers['feature_id'].iloc[0]!r}." if len(answers) else None
        raise InputError(f"None of the true structures is for a feature of {study!r}", hint=hint)
    if absent:
        log.warning(
            "Left out %d true structures whose feature the study lacks, such as %r.", len(absent), absent[0]
        )
    is_seed = answers["hops"].eq(0).fillna(False)
    seeds = answers[is_seed].dropna(subset="smiles")
    smiles = dict(zip(seeds["feature_id"], seeds["smiles"], strict=True))
    smiles |= {key: one.smiles for key, one in known.items() if one.smiles}
    rows = answers[answers["feature_id"].isin(list(known)) & ~is_seed]
    if rows.empty:
        hint = "Give the structures of features that were not given as seeds."
        raise InputError(f"Every feature with a true structure is a seed of {study!r}", hint=hint)
    weighed = {row["feature_id"]: row for row in graph.read("identify/candidates", study=study)}
    if not weighed:
        log.warning("%r has no candidate structures. `apexgraph identify` makes them.", study)
    isomers = find_isomers(rows["formula"][rows["identity"].notna() & rows["inchikey"].isna()].dropna())
    marks = []
    for row in rows.astype(object).where(rows.notna(), None).to_dict("records"):
        truth = known[row["feature_id"]]
        candidates = weighed.get(row["feature_id"]) or weighed.get(row["compound_id"]) or {}
        ranks = (
            rank for rank, one in enumerate(candidates.get("skeletons", []), 1) if one in truth.skeletons
        )
        seed = smiles.get(row["seed_id"]) if row["name"] and truth.smiles else None
        marks.append(
            {
                "identity_right": _is_identity(row["identity"], row["inchikey"], truth, isomers),
                "skeletons": candidates.get("skeletons"),
                "first_confidence": candidates.get("confidence"),
                "rank": next(ranks, 0),
                "name_right": tanimoto(seed, truth.smiles) >= RELATIVES_FROM if seed else None,
            }
        )
    return rows.join(pd.DataFrame(marks, index=rows.index))


def _is_identity(
    identity: str | None, inchikey: str | None, truth: TrueStructure, isomers: Isomers
) -> bool | None:
    """None where there is no identity, or a shorthand that the truth's name cannot judge."""
    if inchikey:
        return inchikey[:14] in truth.skeletons
    if not identity or not (given := read_lipid(identity)):
        return None
    # A truth with a trivial name, such as POPC, may be in the library under its shorthand.
    names = [
        truth.name,
        *(
            name
            for one in isomers.get(str(given.formula), ())
            if one.skeleton in truth.skeletons
            for name in one.names
        ),
    ]
    true = next((lipid for name in names if name and (lipid := read_lipid(name))), None)
    return given.sum_composition == true.sum_composition if true else None


def _scored(right: "pd.Series[Any]", confidence: "pd.Series[Any]", compounds: int) -> dict[str, float]:
    given, hits = len(right), int(right.sum())
    return {
        "compounds": compounds,
        "given": given,
        "right": hits,
        "coverage_percent": round(100 * given / compounds, 1),
        "accuracy_percent": round(100 * hits / given, 1) if given else float("nan"),
        "right_percent": round(100 * hits / compounds, 1),
        "mean_confidence": round(float(confidence.astype(float).mean()), 3),
    }
