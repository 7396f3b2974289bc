"""Measuring formula assignment against known formulas, and a seed network against decoys."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from apexgraph.annotation.assignment.engine import assign_features, prepare
from apexgraph.annotation.assignment.inputs import read_inputs
from apexgraph.annotation.assignment.options import SURE_Q, Method, Options
from apexgraph.annotation.assignment.published import in_scope
from apexgraph.annotation.assignment.published_rounds import default_min_degree, published_network
from apexgraph.chemistry.formula import parse_formula
from apexgraph.chemistry.formula_table import FormulaTable
from apexgraph.data.hmdb4 import hmdb4_formulas
from apexgraph.errors import InputError
from apexgraph.graph.client import Graph
from apexgraph.graph.features import read_features
from apexgraph.graph.locks import locked
from apexgraph.graph.steps import published_run, step
from apexgraph.importers.library.formula_list import read_formula_list, read_true_formulas
from apexgraph.library.defaults import DEFAULT_SEED_NETWORK
from apexgraph.library.seed_networks import SeedNetwork, read_network
from apexgraph.models import FilePath
from apexgraph.networks.ions import find_ion_edges
from apexgraph.workflows.assign import warn_of_assumed_polarity

log = logging.getLogger(__name__)

_SHIFT_PPM = (15, 40)
_HIGHEST_DEGREE = 10  # the last row of the distribution holds this and above


def validate_truth(
    graph: Graph,
    truth: FilePath | Mapping[str, str],
    *,
    study: str,
    methods: Sequence[Method] = ("database", "published", "calibrated"),
    seed_network: str = DEFAULT_SEED_NETWORK,
    ppm: float | None = None,
    withhold: bool = False,
    shift_masses: bool = False,
) -> pd.DataFrame:
    """A row for each method: how many true peaks it assigns, and gets right. The study is left as it was.

    Args:
        graph: The lab's graph.
        truth: Formulas by feature id, or a table with the columns `feature_id` and `formula`.
        study: The study's name.
        methods: The methods of `assign` to measure.
        seed_network: The known formulas to start from.
        ppm: The largest mass error, as for `assign`.
        withhold: Take the true formulas out of the seed network, the library and the lipids.
        shift_masses: Move every m/z at random by 15 to 40 ppm, so that nothing should be found.
    """
    settings = [Options(method, ppm) for method in methods]
    formulas = (
        {key: str(parse_formula(text)) for key, text in truth.items()}
        if isinstance(truth, Mapping)
        else read_true_formulas(truth)
    )
    rows = []
    with locked(graph, study):
        has_ions = published_run(graph, study, "network ions") is not None and not shift_masses
        features = read_features(graph, study, intensities=not has_ions)
        formulas = _of_study(formulas, features.ids, study)
        warn_of_assumed_polarity(graph, study, features)
        seeds = read_network(graph, seed_network)
        withheld = list(formulas.values()) if withhold else []
        seeds = _without(seeds, withheld)
        if shift_masses:
            random = np.random.default_rng(0)
            moves = random.uniform(*_SHIFT_PPM, len(features)) * random.choice([-1, 1], len(features))
            features = replace(features, mz=features.mz * (1 + moves / 1e6))
        inputs = read_inputs(graph, study, features, ion_edges=None if has_ions else find_ion_edges(features))
        for options in settings:
            log.info("Method %s:", options.method)
            prepared = prepare(inputs, seeds, options, withheld=withheld)
            with step(graph, study, "validate truth") as run:
                run.discard()
                rows.append(_scored(assign_features(run, prepared), formulas, options.method))
    return pd.DataFrame(rows).astype(
        dict.fromkeys(["sure_features", "sure_true_peaks", "sure_wrong"], "Int64")
    )


@dataclass(frozen=True)
class DecoyTest:
    """What `validate_decoys` found.

    Args:
        passed: The share of each set of formulas that the degree filter lets through.
        degrees: The share of each set at each degree.
    """

    passed: pd.DataFrame
    degrees: pd.DataFrame


def validate_decoys(
    graph: Graph,
    decoys: FilePath,
    *,
    known: FilePath | None = None,
    seed_network: str = DEFAULT_SEED_NETWORK,
    min_degree: int | None = None,
) -> DecoyTest:
    """Sun et al.'s test of a seed network.

    Args:
        graph: The lab's graph.
        decoys: A list of formulas that are no metabolites, such as those of drugs.
        known: A list of metabolites' formulas. By default, those of HMDB 4's serum.
        seed_network: The network to test.
        min_degree: The cut-off of the degree filter. By default that of `assign`.
    """
    options = Options("published", min_degree=min_degree)
    lists = {
        "known": _listed(known) if known else [each.formula for each in hmdb4_formulas() if each.serum],
        "decoy": _listed(decoys),
    }
    seeds = read_network(graph, seed_network)
    network, _ = published_network(seeds, options)
    kept = in_scope(seeds.table, options.allowed_elements).tolist()
    scope = {member.formula: keep for member, keep in zip(seeds.members, kept, strict=True)}
    cut_off = min_degree or default_min_degree(seeds)
    own = graph.read(
        "seed_networks/degree_distribution",
        name=seed_network,
        scope=scope,
    )
    degrees = {"seed network": np.repeat([row["degree"] for row in own], [row["formulas"] for row in own])}
    for name, texts in lists.items():
        table = FormulaTable.parse(texts)
        table = table[in_scope(table, options.allowed_elements) & table.is_molecule()]
        if not len(table):
            raise InputError(f"None of the {name} formulas is a CHNOPS molecule of 50 to 800 Da")
        if len(table) < len(texts):
            log.info(
                "Left out %s %s formulas that are no CHNOPS molecules of 50 to 800 Da.",
                f"{len(texts) - len(table):,}",
                name,
            )
        degrees[name] = network.degrees(table)
    passed = pd.DataFrame(
        {
            "set": name,
            "formulas": len(values),
            "min_degree": cut_off,
            "passed": int((values >= cut_off).sum()),
            "passed_percent": round(100 * float((values >= cut_off).mean()), 1),
            "mean_degree": round(float(values.mean()), 1),
        }
        for name, values in degrees.items()
    )
    shares = {
        f"{name.replace(' ', '_')}_percent": (
            100
            * np.bincount(np.minimum(values, _HIGHEST_DEGREE), minlength=_HIGHEST_DEGREE + 1)
            / len(values)
        ).round(1)
        for name, values in degrees.items()
    }
    return DecoyTest(
        passed, pd.DataFrame({"degree": [*map(str, range(_HIGHEST_DEGREE)), f"{_HIGHEST_DEGREE}+"], **shares})
    )


def _listed(path: FilePath) -> list[str]:
    formulas, report = read_formula_list(path)
    for line in report.lines()[1:]:
        log.warning("%s: %s", path, line)
    return list(formulas)


def _of_study(truth: dict[str, str], ids: list[str], study: str) -> dict[str, str]:
    absent = sorted(set(truth) - set(ids))
    if len(absent) == len(truth):
        hint = f"Its ids look like {ids[0]!r}." if ids else None
        raise InputError(f"None of the true formulas is for a feature of {study!r}", hint=hint)
    if absent:
        log.warning(
            "Left out %d true formulas whose feature the study lacks, such as %r.", len(absent), absent[0]
        )
    return {key: formula for key, formula in truth.items() if key not in absent}


def _without(seeds: SeedNetwork, formulas: list[str]) -> SeedNetwork:
    """A database may list a compound as its cation, so that goes too."""
    gone = {*formulas, *(str(parse_formula(f"{formula}H")) for formula in formulas)}
    return replace(seeds, members=[member for member in seeds.members if member.formula not in gone])


def _scored(table: pd.DataFrame, truth: dict[str, str], method: Method) -> dict[str, Any]:
    answered = table[table["feature_id"].isin(truth)]
    right, sure = answered["formula"] == answered["feature_id"].map(truth), answered["q_value"] <= SURE_Q
    has_q = method == "calibrated"
    return {
        "method": method,
        "true_peaks": len(truth),
        "assigned": len(answered),
        "right": int(right.sum()),
        "coverage_percent": round(100 * len(answered) / len(truth), 1),
        "accuracy_percent": round(100 * float(right.mean()), 1),
        "right_percent": round(100 * int(right.sum()) / len(truth), 1),
        "features_assigned": len(table),
        "sure_features": int((table["q_value"] <= SURE_Q).sum()) if has_q else None,
        "sure_true_peaks": int(sure.sum()) if has_q else None,
        "sure_wrong": int((sure & ~right).sum()) if has_q else None,
    }
