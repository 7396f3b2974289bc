"""Two small annotated studies, in which every saved query has a known answer."""

import numpy as np
import pytest

from apexgraph.models import Seed
from apexgraph.workflows.assign import assign
from apexgraph.workflows.curate import curate
from apexgraph.workflows.identify import identify
from apexgraph.workflows.link import link_studies
from apexgraph.workflows.networks import build_homologous_network, build_mass_network
from apexgraph.workflows.propagate import propagate
from tests.builders import ion_mz, make_edges, make_study

ADDUCT = "[M-H]-"
IONS = {  # id: formula, retention time, intensity
    "c11": ("C16H34NO7P", 200, 1e5),
    "c12": ("C17H36NO7P", 220, 1e6),
    "c13": ("C18H38NO7P", 240, 1e5),
    "c14": ("C19H40NO7P", 260, 1e5),
    "glyco": ("C23H46NO12P", 190, 1e4),
    "glucose": ("C6H12O6", 30, 1e5),
    "theophylline": ("C7H8N4O2", 90, 1e5),
    "either": ("C8H10N4O2", 120, 1e5),  # CH2 above both of the two before, within 10 ppm
    "unknown": ("C27H46O4S", 500, 1e7),
}
SEEDS = {"c12": "GPNAE(12:0)", "glucose": "glucose", "theophylline": "theophylline"}


def build(graph, study, other):
    ids = [*IONS, "c12-13C"]
    ions = [(ion_mz(formula, ADDUCT), rt_s, intensity) for formula, rt_s, intensity in IONS.values()]
    mz, rt_s, intensity = zip(*ions, (ions[1][0] + 1.003355, 220, 1.9e5), strict=True)
    seeds = [Seed(ids.index(id_), name, IONS[id_][0], ADDUCT) for id_, name in SEEDS.items()]
    table = {"ids": ids, "rt_s": rt_s, "polarity": "negative", "intensity": np.array(intensity)}
    similar = make_edges("spectral", [(1, 0), (1, 2)], cosine=[0.9, 0.95], matched_peaks=[6, 7])
    make_study(graph, other, mz, seeds=seeds[:1], **table)
    make_study(graph, study, mz, seeds=seeds, edges=[similar], **table)
    curate(graph, "c12", "confirm", study=other, who="a tester", note="matches the standard")
    build_mass_network(graph, study=study, transformations="gpnae")
    build_homologous_network(graph, study=study)
    assign(graph, study=study)
    propagate(graph, study=study, method="published")
    identify(graph, study=study)
    link_studies(graph, study=study, to=other)


@pytest.fixture(scope="session")
def shown(graph):
    """The name of the newer study, which has to stay text in a query."""
    study = "Browser's <b>study</b>"
    build(graph, study, "other study")
    return study
