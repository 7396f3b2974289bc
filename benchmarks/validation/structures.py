"""Relatives and structures against known ones."""

import pandas as pd

from apexgraph.importers.library.compound_truth import read_true_structures
from apexgraph.workflows.validate_structures import judged_answers
from benchmarks.structure_sets import STANDARDS, STUDIES, library_hits, standards
from benchmarks.validation.context import Context, by_confidence, share, table


def measure(context: Context) -> dict[str, str]:
    known = {f"`{name}`": _of_standards(context, name) for name in STANDARDS}
    known["all four"] = everything = pd.concat(known.values())
    studies = {f"`{name}`": _of_study(context, name) for name in STUDIES}
    hits = pd.concat(studies.values())
    return {
        "standards": table(
            "set | true relatives among the names | right skeleton first | at 0.9 or more | right there",
            [
                [name, share(_marks(rows, "name")[1]), share(rows["rank"].eq(1)), *_sure(rows)]
                for name, rows in known.items()
            ],
        ),
        "library_hits": table(
            "study | identity agrees | at 0.9 or more | agrees there",
            [[name, share(rows["identity_right"].eq(True)), *_sure(rows)] for name, rows in studies.items()],
        ),
        "structure_bands": by_confidence(
            true_relatives=_marks(everything, "name"),
            right_identities_of_standards=_marks(everything, "identity"),
            agreeing_with_library_hits=_marks(hits, "identity"),
        ),
    }


def _of_standards(context: Context, name: str) -> pd.DataFrame:
    folder, compounds = context.data / "structures" / name, standards(context.data, name)
    seeds = compounds.loc[compounds["seed"], ["feature_id", "name", "formula", "adduct", "smiles"]]
    context.annotate(
        name, folder / "features.tsv", seeds, spectra=folder / "spectra.mgf", polarity="positive"
    )
    return _judged(context, name, compounds)


def _of_study(context: Context, name: str) -> pd.DataFrame:
    folder = context.data / "studies" / name
    context.annotate(name, folder / "quant.csv", spectra=folder / "spectra.mgf", polarity="positive")
    return _judged(context, name, library_hits(context.data, name))


def _judged(context: Context, name: str, truth: pd.DataFrame) -> pd.DataFrame:
    path = context.scratch / "truth.csv"
    truth[["feature_id", "name", "smiles", "inchikey"]].to_csv(path, index=False)
    return judged_answers(context.graph, name, read_true_structures(path)[0])


def _marks(rows: pd.DataFrame, kind: str) -> tuple[pd.Series, pd.Series]:
    given = rows.dropna(subset=f"{kind}_right")
    return given[f"{kind}_confidence"], given[f"{kind}_right"].astype(bool)


def _sure(rows: pd.DataFrame) -> list[str]:
    confidence, right = _marks(rows, "identity")
    return [f"{(confidence >= 0.9).sum() / len(rows):.1%}", share(right[(confidence >= 0.9).to_numpy()])]
