"""Carrying a study's seeds to their neighbours."""

import logging
from collections.abc import Sequence
from dataclasses import asdict

import pandas as pd

from apexgraph.annotation.calibration.messages import tell_mass_errors
from apexgraph.annotation.propagation.engine import Propagation
from apexgraph.annotation.propagation.proposals import Proposal
from apexgraph.annotation.propagation.seeds import Start, named_seeds
from apexgraph.annotation.propagation.settings import Method, Settings
from apexgraph.annotation.propagation.spectra import FRAGMENT_TOLERANCE_DA, FragmentSpectra
from apexgraph.errors import InputError, NoSeedsError
from apexgraph.graph.annotations import read_annotations, read_seeds
from apexgraph.graph.connection import Graph
from apexgraph.graph.features import read_features, read_spectra
from apexgraph.graph.runs import RunRecord, published_runs
from apexgraph.graph.steps import Run, step
from apexgraph.importers.seeds.diagnostics import resolve_diagnostics
from apexgraph.models import FeatureTable, FilePath, Spectrum
from apexgraph.workflows.networks import build_ion_network
from apexgraph.workflows.reachable_network import warn_of_unreached_seeds

log = logging.getLogger(__name__)

_SEEDS_LISTED = 10


def propagate(
    graph: Graph,
    *,
    study: str,
    seed_name: str | None = None,
    method: Method = Settings.method,
    losses: bool = Settings.losses,
    hops: int | None = Settings.hops,
    ppm: float | None = Settings.ppm,
    min_confidence: float = Settings.min_confidence,
    diagnostics: FilePath | None = None,
    features: FeatureTable | None = None,
    min_name_confidence: float | None = Settings.min_name_confidence,
) -> pd.DataFrame:
    """Annotate the relatives of a study's seeds, after APEX (Salzer et al. 2023), and return a row for each.

    A seed's own row shows what the other seeds propose for it.

    Args:
        graph: The lab's graph.
        study: The study's name.
        seed_name: A regular expression. Only the seeds whose name it finds are used.
        method: `checked` tests every formula and name, and `published` is APEX as in the paper.
        losses: Let the published method annotate lighter neighbours too.
        hops: The most steps from a seed. By default 5 if checked, and 1 if published.
        ppm: How far a formula may miss the m/z. By default this comes from each polarity's calibration.
        min_confidence: The least confidence of a formula, given its seed.
        diagnostics: Fragments and losses that confirm a class: `gpnae`, or the path of a table.
        features: The study's table as `read_features` gives it, which spares a read.
        min_name_confidence: A less likely name is withheld. The default is lower for a study without spectra.
    """
    settings = Settings(
        method, losses, hops, ppm, min_confidence, resolve_diagnostics(diagnostics), min_name_confidence
    )
    run_propagation(graph, study, settings, seed_name, features)
    return read_annotations(graph, study, "propagation")


def run_propagation(
    graph: Graph,
    study: str,
    settings: Settings,
    seed_name: str | None = None,
    features: FeatureTable | None = None,
    spectra: Sequence[Spectrum] | None = None,
) -> None:
    """Propagate and store the result, without reading it back.

    Args:
        graph: The lab's graph.
        study: The study's name.
        settings: The options, as `propagate` describes them.
        seed_name: A regular expression. Only the seeds whose name it finds are used.
        features: The study's table as `read_features` gives it, which spares a read.
        spectra: The study's spectra as `read_spectra` gives them, which spares another.
    """
    with step(graph, study, "propagate", parameters=asdict(settings) | {"seed_name": seed_name}) as run:
        propagation = prepare_propagation(run, settings, seed_name, features, spectra)
        annotations = propagation.spread(propagation.starts)
        if not annotations and not run.read("propagate/has_network")[0]["found"]:
            log.warning("The networks of %r have no edges.", study)
        propagation.store(annotations)
        best = [each for each in annotations if each.properties["rank"] == 1]
        _summarise(run, propagation, best)
    withheld = sum("withheld_name" in each.properties for each in best)
    named = sum(each.properties["name"] is not None for each in best)
    counts = run.summary["seeds"], len(best), sum(each.formula is not None for each in best), named
    log.info(
        "Propagated from %s seeds to %s features: %s with a formula, %s with a name.%s",
        *(f"{count:,}" for count in counts),
        f" {withheld:,} more {'is' if withheld == 1 else 'are'} withheld; `explain` says why."
        if withheld
        else "",
    )


def prepare_propagation(
    run: Run,
    settings: Settings,
    seed_name: str | None,
    features: FeatureTable | None = None,
    spectra: Sequence[Spectrum] | None = None,
) -> Propagation:
    """Choose and check the seeds, tell the user of the bad ones, and refuse where nothing can be done.

    Args:
        run: The step that the propagation belongs to.
        settings: The options, as `propagate` describes them.
        seed_name: A regular expression. Only the seeds whose name it finds are used.
        features: The study's table, if it has been read.
        spectra: The study's spectra, if they have been read.
    """
    graph, study = run.graph, run.study.name
    known = read_seeds(graph, study)
    chosen = named_seeds(known, seed_name)
    if not known:
        raise NoSeedsError(
            f"{study!r} has no seeds", hint="Add some with `apexgraph load seeds`, or use `apexgraph assign`."
        )
    if not chosen:
        examples = ", ".join(list(dict.fromkeys(seed.name for seed in known if seed.name))[:5])
        raise NoSeedsError(
            f"No seed of {study!r} has a name that matches {seed_name!r}",
            hint=f"Its seeds include {examples}." if examples else "Its seeds have no names.",
        )
    runs = published_runs(graph, study)
    steps = {each.slot: each for each in runs}
    if "network mass" not in steps and not run.read("propagate/has_network")[0]["found"]:
        raise InputError(
            f"{study!r} has no network yet",
            hint="Build one with `apexgraph network mass`, or load one with `apexgraph load edges`.",
        )
    warn_of_unreached_seeds(runs, chosen)
    features = features or read_features(graph, study)
    if (
        spectra is None
        and settings.method == "checked"
        and features.has_spectrum is not None
        and features.has_spectrum.any()
    ):
        spectra = read_spectra(graph, study)
    fragments = FragmentSpectra(features, spectra or [], _fragment_tolerance(steps.get("network spectral")))
    propagation = Propagation(run, features, fragments, settings, known, chosen)
    if propagation.measurements:
        tell_mass_errors(propagation.measurements.masses.calibrations)
        _report_checks(propagation.starts)
    if not any(start.usable for start in propagation.starts):
        raise NoSeedsError(
            f"No seed of {study!r} fits its own m/z",
            hint="Check the formulas and the polarity; for a less accurate instrument, give --ppm.",
        )
    if propagation.measurements and "network ions" not in steps:
        build_ion_network(graph, study=study, features=features)
    return propagation


def _fragment_tolerance(spectral_network: RunRecord | None) -> float:
    """A spectral layer that was built with a wide tolerance shows that the spectra need one."""
    stated = spectral_network.parameters.get("tolerance_da") if spectral_network else None
    return float(stated) if stated and stated > 2 * FRAGMENT_TOLERANCE_DA else FRAGMENT_TOLERANCE_DA


def _summarise(run: Run, propagation: Propagation, best: list[Proposal]) -> None:
    hops = [each.hops for each in best]
    run.summary.update(
        seeds=sum(start.usable for start in propagation.starts),
        bad_seeds=[start.feature_id for start in propagation.starts if not start.usable],
        hops=[hops.count(hop) for hop in range(1, max(hops, default=1) + 1)],
        calibration=None,
    )
    if study := propagation.measurements:
        calibrations = {side: each.summary() for side, each in study.masses.calibrations.items()}
        run.summary.update(
            calibration=calibrations[max(calibrations, key=study.features.polarity.count)],
            calibrations=calibrations,
            models=[model.record() for model in study.models.values()],
        )


def _report_checks(starts: list[Start]) -> None:
    bad = [
        f"Bad seed, left out: {start} is {start.error_ppm:+,.0f} ppm from {start.formula} as {start.adduct}, "
        "and no usual adduct fits."
        for start in starts
        if not start.usable
    ]
    changed = [
        f"Seed {start} does not fit as {start.seed.adduct}, so it is taken as {start.adduct}."
        for start in starts
        if start.seed.adduct and start.adduct and start.adduct.name != start.seed.adduct
    ]
    doubtful = [
        f"Doubtful seed, kept as given: {start} is {start.error_ppm:+,.0f} ppm from {start.formula} as "
        f"{start.adduct}. Reject it with `apexgraph curate` if it is wrong."
        for start in starts
        if start.is_doubtful
    ]
    for lines in (bad, changed, doubtful):
        for line in lines[:_SEEDS_LISTED]:
            log.warning("%s", line)
        if len(lines) > _SEEDS_LISTED:
            log.warning("The same holds for %d more seeds.", len(lines) - _SEEDS_LISTED)
