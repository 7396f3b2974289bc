"""How long `identify` takes."""

from functools import partial

from apexgraph.chemistry.classes import class_of
from apexgraph.chemistry.structures import fingerprint, molecule_of, read_structure
from apexgraph.graph.connection import Graph
from apexgraph.workflows.annotate import annotate
from apexgraph.workflows.identify import run_identification
from benchmarks.bench import Bench


def identify(bench: Bench) -> None:
    """`identify` on studies with spectra"""
    files = {"gnps2_hilic": ("quant.csv", "spectra.mgf")}
    if not bench.is_small:
        files |= {"gnps2_large": ("quant.csv", "spectra.mgf"), "celegans_lipids": ("pos_maf.tsv", "pos.mgf")}
    for name, names in files.items():
        table, spectra = (bench.data(f"studies/{name}/{file}") for file in names)
        annotate(bench.graph, table, spectra=spectra, study=name)
        count = spectra.read_text(encoding="utf-8").count("BEGIN IONS")
        timing = bench.median(partial(_anew, bench.graph, name))
        bench.row_under(f"{name}, {count:,} spectra", timing, round(10 * max(count / 2000, 1), 1))


def _anew(graph: Graph, study: str) -> None:
    """A user's run finds no structure parsed already."""
    for remembered in (class_of, fingerprint, molecule_of, read_structure):
        remembered.cache_clear()
    run_identification(graph, study)
