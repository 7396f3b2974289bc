"""Linking the features that are one compound in different studies."""

import logging
from collections.abc import Sequence
from dataclasses import asdict

import numpy as np
import pandas as pd

from apexgraph.errors import InputError
from apexgraph.graph.annotations import read_seeds
from apexgraph.graph.connection import Graph
from apexgraph.graph.steps import step
from apexgraph.graph.studies import StudyRef, find_study
from apexgraph.lab.linking import Linker, all_studies
from apexgraph.lab.settings import Criteria
from apexgraph.progress import progress
from apexgraph.workflows.same_samples import link_same_samples

log = logging.getLogger(__name__)

_FEATURES_A_BATCH = 2_000


def link_studies(
    graph: Graph,
    *,
    study: str | None = None,
    to: str | Sequence[str] = (),
    ppm: float = Criteria.ppm,
    min_cosine: float = Criteria.min_cosine,
    min_matches: int = Criteria.min_matches,
    tolerance_da: float = Criteria.tolerance_da,
    use_rt: bool = True,
    mass_only: bool = False,
    same_samples: bool = False,
) -> pd.DataFrame:
    """Link the features that are one compound in different studies, and return the links.

    Args:
        graph: The lab's graph.
        study: The study to link. By default, every two studies are linked.
        to: The studies to link it to. By default, all others.
        ppm: How far two m/z values may differ.
        min_cosine: The lowest cosine of matching spectra.
        min_matches: The fewest peaks that matching spectra share.
        tolerance_da: How far two fragments' m/z may differ.
        use_rt: Align the retention times, and count them as evidence.
        mass_only: Let the mass alone link any pair, and not only one that a person confirmed.
        same_samples: `study` and the one study in `to` are a positive and a negative run of the same
            extracts. They are joined by neutral mass, time and correlated abundance.
    """
    criteria = Criteria(ppm, min_cosine, min_matches, tolerance_da, use_rt)
    others = [to] if isinstance(to, str) else list(dict.fromkeys(to))
    if same_samples and (study is None or len(others) != 1 or mass_only or not use_rt):
        raise InputError("--same-samples needs one --study and one --to, and no other way of matching")
    plan = _plan(graph, study, others)
    if same_samples and study is not None:
        return link_same_samples(graph, study, others[0], ppm)
    tables = [_link(graph, name, others, criteria, mass_only) for name, others in plan.items()]
    links = pd.concat([table for table in tables if len(table)] or tables, ignore_index=True)
    if links.empty and not mass_only:
        log.info("Neither spectra nor retention times join any features. --mass-only links by m/z alone.")
    measures = dict.fromkeys(["cosine", "rt_error_s", "source_rt_s", "target_rt_s"], float)
    return links.astype(measures | {"matched_peaks": "Int64"}).round({"source_rt_s": 3, "target_rt_s": 3})


def _plan(graph: Graph, study: str | None, to: list[str]) -> dict[str, list[StudyRef]]:
    if study is None and to:
        raise InputError("--to needs --study, the study to link from")
    if study in to:
        raise InputError(f"Study {study!r} cannot be linked to itself")
    if study is not None:
        find_study(graph, study)
        if to:
            return {study: [find_study(graph, name) for name in to]}
    studies = [other for other in all_studies(graph) if other.name != study]
    if len(studies) < (2 if study is None else 1):
        raise InputError("Linking needs two studies", hint="Load another with `apexgraph load features`.")
    if study is not None:
        return {study: studies}
    return {own.name: studies[:place] for place, own in enumerate(studies)}


def _link(
    graph: Graph, study: str, others: list[StudyRef], criteria: Criteria, mass_only: bool
) -> pd.DataFrame:
    parameters = asdict(criteria) | {"mass_only": mass_only, "to": [other.name for other in others]}
    with step(graph, study, "link", parameters=parameters) as run:
        linker, confirmed = Linker(run, criteria), _confirmed_positions(graph, study)
        with progress(f"Linking {study}", len(others)) as advance:
            for other in others:
                pairs = linker.measure(other)
                known = np.isin(pairs.source, confirmed)
                known |= np.isin(pairs.target, _confirmed_positions(graph, other.name))
                enough = known | mass_only
                offered = enough | np.isfinite(pairs.cosine) | np.isfinite(pairs.rt_error_s)
                linked = linker.write(other, pairs, offered=offered, mass_is_enough=enough)
                run.summary[other.name] = asdict(linked)
                log.info(
                    "%r to %r: %s links; %s.", study, other.name, f"{linked.links:,}", linked.describe_rt()
                )
                advance(1)
        for first in range(0, run.study.size, _FEATURES_A_BATCH):
            run.write("lab/count_studies", first=first, last=first + _FEATURES_A_BATCH - 1)
        return run.frame("lab/links")


def _confirmed_positions(graph: Graph, study: str) -> list[int]:
    return [seed.position for seed in read_seeds(graph, study) if seed.source == "person"]
