"""From a user's files to one answer for each feature: the other workflows in a row."""

import logging
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from apexgraph.annotation.assignment.options import SURE_Q
from apexgraph.annotation.calibration.messages import telling_once
from apexgraph.annotation.propagation.seeds import name_search
from apexgraph.annotation.propagation.settings import Method, Settings
from apexgraph.annotation.scoring.known import read_built_in_lists
from apexgraph.errors import InputError
from apexgraph.graph.annotations import read_annotations
from apexgraph.graph.answers import RULES, answering_once
from apexgraph.graph.connection import Graph
from apexgraph.graph.features import read_features
from apexgraph.importers.edges.transformations import resolve_transformations
from apexgraph.importers.seeds.diagnostics import resolve_diagnostics
from apexgraph.importers.seeds.settings import SeedRules
from apexgraph.importers.tables.columns import Columns
from apexgraph.importers.tables.formats import RtUnit
from apexgraph.importers.tables.samples import SheetColumns, read_sample_sheet
from apexgraph.interpreter import tuned_interpreter
from apexgraph.library.defaults import DEFAULT_SEED_NETWORK
from apexgraph.models import FilePath, Layer, LoadReport, Polarity
from apexgraph.networks.settings import MassSettings, SeriesRules, SpectralSettings
from apexgraph.networks.spectral import checked_thresholds
from apexgraph.workflows.annotation_steps import Plan, run_steps
from apexgraph.workflows.assign import plan_assignment
from apexgraph.workflows.identify import plan_identification
from apexgraph.workflows.lab_seeds import use_lab_seeds as take_lab_seeds
from apexgraph.workflows.load import read_study_files, store_study_files
from apexgraph.workflows.load_store import log_report
from apexgraph.workflows.reruns import start_afresh
from apexgraph.workflows.results import write_results
from apexgraph.workflows.samples import load_samples

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Annotated:
    """What `annotate` gives: the study's name, its answers, and the files that were written."""

    study: str
    annotations: pd.DataFrame
    files: list[Path]


@tuned_interpreter()
def annotate(
    graph: Graph,
    features: FilePath,
    *,
    study: str | None = None,
    out: FilePath | None = None,
    spectra: FilePath | None = None,
    edges: FilePath | Sequence[FilePath] | None = None,
    seeds: FilePath | Sequence[FilePath] | None = None,
    intensities: FilePath | None = None,
    seed_name: str | None = None,
    polarity: Polarity | None = None,
    rt_unit: RtUnit | None = None,
    no_seeds: bool = False,
    replace: bool = False,
    columns: Columns | None = None,
    rules: SeedRules | None = None,
    spectrum_key: str | None = None,
    edge_layer: Layer | None = None,
    transformations: FilePath = MassSettings.transformations,
    ppm: float | None = None,
    tolerance_da: float = SpectralSettings.tolerance_da,
    min_cosine: float = SpectralSettings.min_cosine,
    min_matches: int = SpectralSettings.min_matches,
    gaps: int = SeriesRules.gaps,
    max_mass_edges: int = MassSettings.whole_up_to,
    method: Method = Settings.method,
    losses: bool = Settings.losses,
    hops: int | None = None,
    diagnostics: FilePath | None = None,
    seed_network: str = DEFAULT_SEED_NETWORK,
    adducts: str | Sequence[str] | None = None,
    elements: str | None = None,
    use_lab_seeds: bool = False,
    min_confidence: float = Settings.min_confidence,
    min_name_confidence: float | None = Settings.min_name_confidence,
    compounds: str | Sequence[str] = (),
    samples: FilePath | None = None,
) -> Annotated:
    """From a feature table to each feature's formula, name and identity, as far as the evidence goes.

    Args:
        graph: The lab's graph.
        features: A feature table of any program.
        study: The study's name. By default, that of the table.
        out: A folder for annotations.tsv, compounds.tsv, report.html and network.graphml.
        spectra: The features' MS2 spectra, as MGF or MSP.
        edges: Edge lists, in place of building the layers that they hold.
        seeds: Known compounds, library hits or spectral libraries.
        intensities: A matrix of intensities, where the table has none.
        seed_name: A regular expression. Only the seeds whose name it finds are propagated.
        polarity: The ion mode, where the files do not show it.
        rt_unit: `s` or `min`, where the files do not show it.
        no_seeds: Take no seeds from the table's own names and formulas.
        replace: Take the place of a study of this name that has another table.
        columns: The table's headings, where they are not recognised.
        rules: What software's annotations must meet to be seeds.
        spectrum_key: The header that ties spectra to features.
        edge_layer: What the edges mean, where a file does not say.
        transformations: `general`, `gpnae`, `ascaroside`, or a file of formulas.
        ppm: The mass tolerance. By default it comes from the study's calibration.
        tolerance_da: How far matching MS2 peaks may differ.
        min_cosine: The lowest cosine of a spectral edge.
        min_matches: Its fewest matched peaks.
        gaps: How many members a homologous series may lack.
        max_mass_edges: Past this, only the mass edges that a seed can reach are built.
        method: `checked`, or `published` for both methods as their papers describe them.
        losses: Let the published propagation annotate lighter neighbours too.
        hops: The most steps from a seed.
        diagnostics: Fragments and losses that confirm a class: `gpnae`, or a table.
        seed_network: The known formulas that the assignment starts from.
        adducts: Assign only these, as in `"[M+H]+,[M+NH4]+"`.
        elements: Assign only these, as in `"CHNOPS"`.
        use_lab_seeds: Also start from what people confirmed in other studies.
        min_confidence: The least confidence of a propagated formula.
        min_name_confidence: A less likely relative's name is withheld.
        compounds: Names of lists from `load_compounds`, to search besides the built-in library.
        samples: A sample sheet, for the abundance by group and to flag what the blanks hold.
    """
    study = default_study_name(features) if study is None else study
    # A slip in an option should show before minutes of work, and before the graph is changed.
    propagation = Settings(
        method, losses, hops, ppm, min_confidence, resolve_diagnostics(diagnostics), min_name_confidence
    )
    series = SeriesRules(gaps=gaps)
    if compounds and method == "published":
        raise InputError(
            "The published methods give no structures", hint="Leave out --compounds or --method."
        )
    checked_thresholds(tolerance_da, min_cosine, min_matches, shifted=True)
    name_search(seed_name)
    resolve_transformations(transformations)
    files = read_study_files(
        features,
        spectra=spectra,
        edges=edges,
        seeds=seeds,
        intensities=intensities,
        polarity=polarity,
        rt_unit=rt_unit,
        no_seeds=no_seeds,
        columns=columns,
        rules=rules,
        spectrum_key=spectrum_key,
        edge_layer=edge_layer,
    )
    if samples is not None:
        read_sample_sheet(samples, files.table.samples, SheetColumns(), LoadReport())
    read_built_in_lists(seed_network)  # the server may still be starting
    plan = Plan(
        seed_name,
        transformations,
        max_mass_edges,
        SpectralSettings(tolerance_da, min_cosine, min_matches),
        series,
        propagation,
        plan_assignment(
            graph,
            "published" if method == "published" else "calibrated",
            seed_network,
            ppm,
            adducts,
            elements,
        ),
        plan_identification(graph, compounds),
    )
    skipped = ([] if use_lab_seeds else ["lab seeds"]) + ([] if plan.identifies else ["lipids", "identify"])
    folder = None if out is None else _writable_folder(out)
    with answering_once(graph, study), telling_once():
        store_study_files(graph, files, study=study, replace=replace)
        start_afresh(graph, study, files, skipped, plan.record())
        brought = files.layers
        del files  # a large study's spectra need not be held twice
        if samples is not None:
            log_report(samples, load_samples(graph, samples, study=study))
        if use_lab_seeds:
            log.info("%s", "\n".join(take_lab_seeds(graph, study=study).lines()))
        table = read_features(graph, study, intensities=True)
        run_steps(graph, study, table, plan, brought)
        annotations = read_annotations(graph, study)
        _tell(annotations)
        if folder is None:
            return Annotated(study, annotations, [])
        paths = write_results(graph, study=study, out=folder, annotations=annotations, features=table)
        return Annotated(study, annotations, paths)


def default_study_name(features: FilePath) -> str:
    name = Path(features).name
    return Path(name.removesuffix(".gz")).stem or name


def _writable_folder(out: FilePath) -> Path:
    folder = Path(out)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        cause = "this is a file" if folder.is_file() else f"cannot write here: {error.strerror}"
        raise InputError(cause, path=folder, hint="Give --out a folder that you can write to.") from error
    return folder


def _tell(annotations: pd.DataFrame) -> None:
    seeds = annotations["hops"].eq(0).fillna(False)
    computed = annotations[~seeds]
    counts = (
        len(annotations),
        annotations["formula"].count(),
        (annotations["q_value"] <= SURE_Q).sum(),
        seeds.sum(),
        computed["name"].count(),
        computed["identity"].count(),
        (computed["identity_confidence"] >= RULES["sure"]).sum(),
        annotations["flags"].str.contains("disagreement").sum(),
    )
    log.info(
        "Of %s features, %s have a formula (%s at q ≤ 0.05), and %s are seeds. Of the others, %s are named "
        "as a seed's relative, and %s have an identity (%s at confidence 0.9). The evidence disagrees on %s.",
        *(f"{count:,}" for count in counts),
    )
