"""Lipid shorthand against the labels of public studies."""

import numpy as np
import pandas as pd

from apexgraph.annotation.lipids.seeds import named_lipid
from benchmarks.lipid_sets import LipidSet, read_sets
from benchmarks.validation.context import Context, by_confidence, share, table

_SEED_SHARE = 0.1


def measure(context: Context) -> dict[str, str]:
    judged, others = {}, []
    for known in read_sets(context.data):
        if known.lab == "no lipids":
            others.append(_judged(context, known, 0.0, range(len(known.table))))
            continue
        for seed_share in (_SEED_SHARE, 0.0) if known.spectra else (_SEED_SHARE,):
            judged[known.name, seed_share] = _judged(context, known, seed_share)
    rows = []
    for (name, seed_share), hidden in judged.items():
        given = hidden.dropna(subset="given")
        parts = (hidden, given, given[given["confidence"] >= 0.9])
        rows.append([f"`{name}`", f"{seed_share:.0%}", *(share(part["right"]) for part in parts)])
    seeded = pd.concat(part for (_, seed_share), part in judged.items() if seed_share).dropna(subset="given")
    no_lipids = pd.concat(others)
    return {
        "lipids": table("set | seeds | right | right of those given | right at 0.9 or more", rows),
        "lipid_bands": by_confidence(right=(seeded["confidence"], seeded["right"])),
        "false_lipids": share(no_lipids["given"].notna() & ~no_lipids["right"]),
    }


def _judged(
    context: Context, known: LipidSet, seed_share: float, scored: range | None = None
) -> pd.DataFrame:
    """A row for each label that is no seed, or for each of `scored`."""
    ids, labelled = known.table.ids, np.random.default_rng(0).permutation(sorted(known.labels)).tolist()
    chosen = labelled[: round(seed_share * len(labelled))]
    seeds = pd.DataFrame(
        [(ids[at], known.labels[at].shorthand) for at in chosen], columns=["feature_id", "name"]
    )
    answers = context.annotate(
        known.name,
        known.files[0],
        seeds if chosen else None,
        spectra=known.files[1],
        polarity=known.table.polarity[0],
        no_seeds=True,
    )
    rows = []
    for position in scored or labelled[len(chosen) :]:
        identity, confidence = answers.loc[ids[position], ["identity", "identity_confidence"]]
        lipid, label = named_lipid(identity if pd.notna(identity) else None), known.labels.get(position)
        given = lipid and lipid.sum_composition
        rows.append((given, confidence, bool(label and given == label.sum_composition)))
    return pd.DataFrame(rows, columns=["given", "confidence", "right"])
