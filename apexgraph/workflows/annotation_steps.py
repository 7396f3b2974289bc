"""The steps of `annotate` on a study that is loaded, in their order."""

import logging
from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

import numpy as np

from apexgraph.annotation.assignment.engine import prepare
from apexgraph.annotation.assignment.inputs import read_inputs
from apexgraph.annotation.propagation.settings import Settings
from apexgraph.background import in_background
from apexgraph.errors import NoSeedsError
from apexgraph.graph.connection import Graph
from apexgraph.graph.steps import withdraw
from apexgraph.library.compound_lists import CompoundList
from apexgraph.models import FeatureTable, FilePath, Layer
from apexgraph.networks.settings import MassSettings, SeriesRules, SpectralSettings
from apexgraph.workflows.assign import AssignmentPlan, run_assignment
from apexgraph.workflows.identify import run_identification
from apexgraph.workflows.lipids import annotate_lipids
from apexgraph.workflows.networks import build_homologous_network, build_ion_network, build_spectral_network
from apexgraph.workflows.propagate import run_propagation
from apexgraph.workflows.reachable_network import build_reachable_mass_network

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Plan:
    """The settings of every step, checked."""

    seed_name: str | None
    transformations: FilePath
    max_mass_edges: int
    spectral: SpectralSettings
    series: SeriesRules
    propagation: Settings
    assignment: AssignmentPlan
    compounds: list[CompoundList]

    @property
    def identifies(self) -> bool:
        """The published methods end at a formula."""
        return self.propagation.method != "published"

    def record(self) -> dict[str, Any]:
        """Each step's own run has the rest."""
        return {"method": self.propagation.method, "seed_name": self.seed_name}


def run_steps(graph: Graph, study: str, table: FeatureTable, plan: Plan, brought: set[Layer]) -> None:
    """`brought` has the layers that came as files, and are not built."""
    build_ion_network(graph, study=study, features=table)
    inputs = read_inputs(graph, study, table)
    prepared = in_background(partial(prepare, inputs, plan.assignment.seeds, plan.assignment.options))
    spectra = inputs.spectra
    if "spectral" not in brought and spectra:
        build_spectral_network(graph, study=study, features=table, spectra=spectra, **asdict(plan.spectral))
    if "homologous" not in brought and not np.isnan(table.rt_s).all():
        build_homologous_network(graph, study=study, gaps=plan.series.gaps, features=table)
    if "mass" not in brought:
        ppm = plan.propagation.ppm or MassSettings.ppm
        build_reachable_mass_network(
            graph, study, table, plan.seed_name, plan.transformations, ppm, plan.max_mass_edges
        )
    try:
        run_propagation(graph, study, plan.propagation, plan.seed_name, table, spectra)
    except NoSeedsError as reason:
        log.warning("%s, so no feature is named as a seed's relative.", reason.cause)
        withdraw(graph, study, "propagate", {"seed_name": plan.seed_name})  # that of earlier seeds
    run_assignment(graph, study, plan.assignment, prepared())
    if plan.identifies:
        annotate_lipids(graph, study=study, features=table, spectra=spectra)
        run_identification(graph, study, plan.compounds, spectra)
