from .errors import (
    ApexgraphError,
    FormatVersionError,
    InputError,
    NoSeedsError,
    QueryError,
    ServerError,
    StudyBusyError,
    StudyNotFoundError,
)
from .graph.annotations import read_annotations
from .graph.connection import Graph, connect
from .graph.edges import read_edges
from .importers.infusion.settings import InfusionSettings
from .importers.seeds.settings import SeedRules
from .importers.tables.columns import Columns
from .importers.tables.samples import SheetColumns
from .models import LoadReport
from .notebooks.frames import intensity_matrix, sample_sheet
from .notebooks.py2neo_graph import py2neo_graph
from .notebooks.spectra import matchms_spectra
from .reports.explanation import Explanation
from .statistics.comparison import Comparison, ComparisonSettings
from .version import __version__
from .workflows.annotate import Annotated, annotate
from .workflows.assign import assign
from .workflows.browser import browser_url, serving_browser, write_guide
from .workflows.compare import changed_neighbours, compare_groups
from .workflows.compounds import load_compounds
from .workflows.correlation import build_correlation_network
from .workflows.curate import curate, curate_sheet, curations
from .workflows.database import (
    ServerStatus,
    backup_graph,
    restore_graph,
    server_status,
    start_server,
    stop_server,
)
from .workflows.demo import Demo, demo
from .workflows.exchange import export_graphml, export_mztab, export_workbook
from .workflows.explain import explain
from .workflows.find import find, recurring_unknowns
from .workflows.identify import identify
from .workflows.infusion import load_infusion
from .workflows.lab_seeds import use_lab_seeds
from .workflows.link import link_studies
from .workflows.lipids import annotate_lipids
from .workflows.load import load_edges, load_features, load_seeds, load_spectra
from .workflows.networks import (
    build_homologous_network,
    build_ion_network,
    build_mass_network,
    build_spectral_network,
)
from .workflows.propagate import propagate
from .workflows.query import query, saved_query
from .workflows.report import write_report
from .workflows.results import compound_table, write_results
from .workflows.samples import load_samples
from .workflows.seed_networks import load_formulas, load_hmdb
from .workflows.studies import (
    StudySummary,
    annotation_table,
    delete_study,
    describe_study,
    feature_table,
    list_studies,
)
from .workflows.transfer import export_study, import_study
from .workflows.validate_formulas import DecoyTest, validate_decoys, validate_truth
from .workflows.validate_propagation import validate_seeds, validate_sirius
from .workflows.validate_structures import validate_structures

__all__ = [
    "Annotated",
    "ApexgraphError",
    "Columns",
    "Comparison",
    "ComparisonSettings",
    "DecoyTest",
    "Demo",
    "Explanation",
    "FormatVersionError",
    "Graph",
    "InfusionSettings",
    "InputError",
    "LoadReport",
    "NoSeedsError",
    "QueryError",
    "SeedRules",
    "ServerError",
    "ServerStatus",
    "SheetColumns",
    "StudyBusyError",
    "StudyNotFoundError",
    "StudySummary",
    "__version__",
    "annotate",
    "annotate_lipids",
    "annotation_table",
    "assign",
    "backup_graph",
    "browser_url",
    "build_correlation_network",
    "build_homologous_network",
    "build_ion_network",
    "build_mass_network",
    "build_spectral_network",
    "changed_neighbours",
    "compare_groups",
    "compound_table",
    "connect",
    "curate",
    "curate_sheet",
    "curations",
    "delete_study",
    "demo",
    "describe_study",
    "explain",
    "export_graphml",
    "export_mztab",
    "export_study",
    "export_workbook",
    "feature_table",
    "find",
    "identify",
    "import_study",
    "intensity_matrix",
    "link_studies",
    "list_studies",
    "load_compounds",
    "load_edges",
    "load_features",
    "load_formulas",
    "load_hmdb",
    "load_infusion",
    "load_samples",
    "load_seeds",
    "load_spectra",
    "matchms_spectra",
    "propagate",
    "py2neo_graph",
    "query",
    "read_annotations",
    "read_edges",
    "recurring_unknowns",
    "restore_graph",
    "sample_sheet",
    "saved_query",
    "server_status",
    "serving_browser",
    "start_server",
    "stop_server",
    "use_lab_seeds",
    "validate_decoys",
    "validate_seeds",
    "validate_sirius",
    "validate_structures",
    "validate_truth",
    "write_guide",
    "write_report",
    "write_results",
]
