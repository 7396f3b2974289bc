"""Building a study's network layers. Each build replaces the last one of its layer, and returns its edges.

A caller that holds the study's lock and has read its features already can pass them as `features`.
"""

import logging
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from apexgraph.errors import InputError
from apexgraph.graph.connection import Graph
from apexgraph.graph.edges import write_edges
from apexgraph.graph.features import read_features, read_spectra
from apexgraph.graph.steps import Run, step
from apexgraph.importers.edges.transformations import is_built_in, resolve_transformations
from apexgraph.models import Edges, FeatureTable, FilePath, Spectrum
from apexgraph.networks.homologous import (
    Series,
    count_by_chance,
    find_series,
    series_edges,
)
from apexgraph.networks.ions import find_ion_edges
from apexgraph.networks.limits import MAX_EDGES
from apexgraph.networks.mass import count_mass_edges, find_mass_edges
from apexgraph.networks.settings import Elution, IonSettings, MassSettings, SeriesRules, SpectralSettings
from apexgraph.networks.spectral import find_spectral_edges

log = logging.getLogger(__name__)

_SERIES_A_BATCH = 5_000
_WORRYING_CHANCE = 0.25


def build_mass_network(
    graph: Graph,
    *,
    study: str,
    transformations: FilePath = MassSettings.transformations,
    ppm: float = MassSettings.ppm,
    around: ArrayLike | None = None,
    pairs: tuple[ArrayLike, ArrayLike] | None = None,
    max_edges: int = MAX_EDGES,
    features: FeatureTable | None = None,
) -> pd.DataFrame:
    """Join the features whose m/z differ by a transformation, of a built-in set or a file.

    Args:
        graph: The lab's graph.
        study: The study's name.
        transformations: `general`, `gpnae`, `ascaroside`, or a file of formulas.
        ppm: The mass error allowed for each feature.
        around: Build only the edges that touch these feature positions, and those of `pairs`.
        pairs: Two lists of positions. Build only the edges that join them, and those of `around`.
        max_edges: Refuse to build a larger network. It does not apply to a part of one.
        features: The study's table, if it has been read.
    """
    chosen = resolve_transformations(transformations)
    is_partial = around is not None or pairs is not None
    parameters = {"transformations": [each.label for each in chosen], "ppm": ppm, "partial": is_partial}
    inputs = [] if is_built_in(transformations) else [transformations]
    with step(graph, study, "network mass", parameters=parameters, inputs=inputs) as run:
        table = features or read_features(graph, study)
        predicted = count_mass_edges(table, chosen, ppm)
        if not is_partial:
            if predicted > max_edges:
                raise InputError(
                    f"The mass network would have {predicted:,} edges, and the limit is {max_edges:,}",
                    hint="Lower --ppm, choose fewer --transformations or raise --max-edges; "
                    "or use `annotate`, which builds only the edges that the seeds can reach.",
                )
            log.info(
                "Mass network: %s edges (%d transformations, %g ppm).", f"{predicted:,}", len(chosen), ppm
            )
        edges = find_mass_edges(table, chosen, ppm, around=around, pairs=pairs)
        if is_partial:
            log.info("Mass network: building %s of its %s edges.", f"{len(edges):,}", f"{predicted:,}")
        write_edges(run, edges)
        run.summary.update(edges=len(edges), edges_in_whole=predicted)
        if is_partial:
            run.summary["around"] = np.unique([] if around is None else around).astype(int)
    return _edge_table(table, edges)


def build_spectral_network(
    graph: Graph,
    *,
    study: str,
    tolerance_da: float = SpectralSettings.tolerance_da,
    min_cosine: float = SpectralSettings.min_cosine,
    min_matches: int = SpectralSettings.min_matches,
    filter_peaks: bool = True,
    top_k: int | None = None,
    max_edges: int = MAX_EDGES,
    features: FeatureTable | None = None,
    spectra: Sequence[Spectrum] | None = None,
) -> pd.DataFrame:
    """Join the features whose MS2 spectra are similar by GNPS's modified cosine.

    Args:
        graph: The lab's graph.
        study: The study's name.
        tolerance_da: How far matching peaks may differ.
        min_cosine: The lowest cosine of an edge.
        min_matches: The fewest matched peaks of an edge.
        filter_peaks: Apply GNPS's peak filters first.
        top_k: Keep only the edges among the K best of both their ends.
        max_edges: Refuse to build a larger network.
        features: The study's table, if it has been read.
        spectra: All the study's spectra, if they have been read.
    """
    parameters = {
        "tolerance_da": tolerance_da,
        "min_cosine": min_cosine,
        "min_matches": min_matches,
        "filter_peaks": filter_peaks,
        "top_k": top_k,
    }
    with step(graph, study, "network spectral", parameters=parameters) as run:
        table = features or read_features(graph, study)
        spectra = spectra or read_spectra(graph, study)
        if not spectra:
            raise InputError(f"{study!r} has no spectra", hint="Load them with `apexgraph load spectra`.")
        edges = find_spectral_edges(
            spectra,
            table.polarity,
            tolerance_da=tolerance_da,
            min_cosine=min_cosine,
            min_matches=min_matches,
            filter_peaks=filter_peaks,
            top_k=top_k,
            max_edges=max_edges,
        )
        write_edges(run, edges)
        run.summary.update(edges=len(edges), spectra=len(spectra))
    log.info("Spectral network: %s edges among %s spectra.", f"{len(edges):,}", f"{len(spectra):,}")
    return _edge_table(table, edges)


def build_homologous_network(
    graph: Graph,
    *,
    study: str,
    gaps: int = SeriesRules.gaps,
    units: FilePath | None = None,
    ppm: float = SeriesRules.ppm,
    min_length: int = SeriesRules.min_length,
    min_rt_step_s: float = SeriesRules.min_rt_step_s,
    max_rt_step_s: float = SeriesRules.max_rt_step_s,
    rt_tolerance_s: float = SeriesRules.rt_tolerance_s,
    elution: Elution = SeriesRules.elution,
    features: FeatureTable | None = None,
) -> pd.DataFrame:
    """Find homologous series: a constant m/z step with a smooth trend in retention time.

    Args:
        graph: The lab's graph.
        study: The study's name.
        gaps: How many members a series may lack.
        units: A file of repeating units, such as CF2, in place of those of C, H and O.
        ppm: The mass error allowed for each feature.
        min_length: The fewest features in a series.
        min_rt_step_s: The least step in retention time.
        max_rt_step_s: The greatest step.
        rt_tolerance_s: Adjacent steps may differ by twice this.
        elution: `rising`, `falling` or `auto`: which way the time moves as the mass grows.
        features: The study's table, if it has been read.
    """
    rules = SeriesRules(ppm, min_length, int(gaps), min_rt_step_s, max_rt_step_s, rt_tolerance_s, elution)
    chosen = None if units is None else resolve_transformations(units)
    parameters = asdict(rules) | {"units": chosen and [each.label for each in chosen]}
    with step(graph, study, "network homologous", parameters=parameters) as run:
        table = features or read_features(graph, study)
        if np.isnan(table.rt_s).all():
            raise InputError(
                f"{study!r} has no retention times, and homologous series need them",
                hint="`apexgraph network mass` joins homologues by their masses alone.",
            )
        series = find_series(table, rules, chosen)
        edges = series_edges(table, series)
        write_edges(run, edges)
        _write_series(run, series)
        run.summary.update(edges=len(edges), series=len(series))
    log.info("Homologous network: %s series, with %s edges.", f"{len(series):,}", f"{len(edges):,}")
    _warn_of_chance(table, rules, series)
    units_by_name = {each.name: each.unit.label for each in series}
    found = _edge_table(table, edges)
    return found.assign(unit=found["series"].map(units_by_name))


def build_ion_network(
    graph: Graph,
    *,
    study: str,
    ppm: float = IonSettings.ppm,
    rt_tolerance_s: float = IonSettings.rt_tolerance_s,
    features: FeatureTable | None = None,
) -> pd.DataFrame:
    """Tie isotopologues, adducts, multimers and in-source losses (`source_id`) to their main ion.

    Args:
        graph: The lab's graph.
        study: The study's name.
        ppm: The most that an m/z step may be off.
        rt_tolerance_s: The most seconds between the ions of one compound.
        features: The study's table, if it has been read.
    """
    with step(graph, study, "network ions", parameters={"ppm": ppm, "rt_tolerance_s": rt_tolerance_s}) as run:
        if features is None or (features.samples and features.intensities is None):
            features = read_features(graph, study, intensities=True)
        isotopologues, forms = find_ion_edges(features, ppm, rt_tolerance_s)
        write_edges(run, isotopologues)
        write_edges(run, forms)
        run.summary.update(isotopologues=len(isotopologues), ion_forms=len(forms))
    log.info(
        "Ion network: %s isotopologues, and %s adducts, multimers and in-source losses.",
        *(f"{len(isotopologues):,}", f"{len(forms):,}"),
    )
    if np.isnan(features.rt_s).all():
        log.info("Without retention times, only isotopologues and Na, K and Cl adducts are grouped.")
    parts = [_edge_table(features, isotopologues).assign(kind="isotopologue"), _edge_table(features, forms)]
    columns = ["source_id", "target_id", "kind", "isotope", "ratio", "adduct", "main_adduct"]
    return pd.concat(parts, ignore_index=True)[columns]


def _warn_of_chance(table: FeatureTable, rules: SeriesRules, series: list[Series]) -> None:
    for unit, found in Counter(each.unit for each in series).most_common(1):
        by_chance = count_by_chance(table, rules, unit)
        if by_chance >= max(found * _WORRYING_CHANCE, 2):
            log.warning(
                "Many of the %s series of %s may be chance: shuffled retention times give %s. "
                "A lower --ppm or --rt-tolerance, or a higher --min-length, gives surer ones.",
                *(f"{found:,}", unit.label, f"{by_chance:,}"),
            )


def _write_series(run: Run, series: list[Series]) -> None:
    rows = [
        {"name": name, "unit": unit.label, "mz_step": unit.mass, "members": members}
        for name, unit, members in series
    ]
    for first in range(0, len(rows), _SERIES_A_BATCH):
        run.write("networks/write_series", series=rows[first : first + _SERIES_A_BATCH])


def _edge_table(table: FeatureTable, edges: Edges) -> pd.DataFrame:
    ids = np.array(table.ids, dtype=object)
    return pd.DataFrame({"source_id": ids[edges.source], "target_id": ids[edges.target], **edges.properties})
