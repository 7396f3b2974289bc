"""Edge lists: GNPS pairs, GraphML, ion identity edges, the APEX authors' merged network, or any other."""

import logging
from typing import get_args

import numpy as np

from apexgraph.errors import InputError
from apexgraph.importers.edges.graphml import read_graphml
from apexgraph.importers.edges.layers import edges_of_layer
from apexgraph.importers.edges.rows import EdgeRows
from apexgraph.importers.tables.columns import named_column
from apexgraph.importers.tables.formats import find
from apexgraph.importers.tables.matching import IdIndex
from apexgraph.importers.text.files import first_text
from apexgraph.importers.text.table import Table, column_key, read_table
from apexgraph.models import Edges, FeatureTable, FilePath, Integers, Layer, LoadReport

log = logging.getLogger(__name__)

_ENDS = (
    *("source_id target_id", "CLUSTERID1 CLUSTERID2", "ID1 ID2", "source target", "from to", "scan1 scan2"),
    *("node1 node2", "feature1 feature2", "feature_id1 feature_id2", "from_id to_id", "id_a id_b"),
    *("feature_a feature_b", "node_a node_b", "Var1 Var2", "Row Col", "a b"),
)
_KIND_COLUMNS = "layer|EdgeType|interaction|type|kind|relationship"
_KINDS: dict[Layer, str] = {
    "spectral": "spectral similarity cosine modifiedcosine ms2 gnps similarto spectralsimilarity",
    "mass": "mass massdifference massdiff transformation transformsto",
    "homologous": "homologous homolseries homologousseries homolog homologue nexthomolog series",
    "adduct": "adduct ms1annotation ionidentity iin adductof multimer loss",
    "isotopologue": "isotopologue isotope isotopologueof",
    "correlation": "correlation correlateswith",
}
_LAYER_OF_KIND = {kind: layer for layer, kinds in _KINDS.items() for kind in kinds.split()}
_TELLING_COLUMNS: dict[Layer, str] = {
    "spectral": "cosine|gnps_cosine|cosine_score|modified_cosine|similarity",
    "mass": "transformation|formula_mass",
    "homologous": "series|HSIDs",
    "isotopologue": "isotope",
    "adduct": "main_adduct",
    "correlation": "partial_correlation",
}
_DELTA_TOLERANCE_DA = 0.1


def read_edge_file(
    path: FilePath,
    features: FeatureTable,
    *,
    layer: Layer | None = None,
    source_column: str | None = None,
    target_column: str | None = None,
) -> tuple[list[Edges], LoadReport]:
    """The file's edges, by layer. `layer` is that of the rows that state none."""
    if layer not in (None, *get_args(Layer)):
        raise InputError(f"{layer!r} is not a layer", hint=f"Give one of {', '.join(get_args(Layer))}.")
    report, index = LoadReport(), IdIndex(features.ids)
    if first_text(path).lstrip().startswith("<"):
        table = read_graphml(path, features.ids)
    else:
        headings = [name for pair in _ENDS[:-1] for name in pair.split()]
        table = read_table(path, [*headings, source_column or "", target_column or ""])
    table, ends = _end_columns(table, index, source_column, target_column)
    source, target = (index.positions(table.raw(column)) for column in ends)
    known = (source >= 0) & (target >= 0)
    if not known.any():
        pair = " and ".join(repr(table.raw(column)[0]) for column in ends)
        cause = f"no edge joins two features: this one names {pair}, but ids look like {features.ids[0]!r}"
        raise table.error(cause, 0, hint="Give the network that was made from this feature table.")
    polarity = np.array(features.polarity)
    loops = table.cells[:, ends[0]] == table.cells[:, ends[1]]
    rows = EdgeRows(table, features, np.arange(len(table)), source, target, report)
    rows = rows.without(loops, "self-loops, which only list a feature that has no neighbour")
    rows = rows.without(~known[rows.rows], "edges that name a feature which the study lacks")
    rows = rows.without(
        polarity[rows.source] != polarity[rows.target], "edges between features of different polarity"
    )
    _confirm_by_mz(rows)

    layers = _layers(table, layer)[rows.rows]
    for kind in sorted(set(layers.tolist()) - set(_KINDS)):
        rows.without(layers == kind, f"edges of the unknown type {kind!r}; --layer says what they are")
    edges = [edges_of_layer(name, rows.select(layers == name)) for name in _KINDS if (layers == name).any()]
    report.loaded = {f"{found.layer} edges": len(found) for found in edges} or {"edges": 0}
    return [found for found in edges if len(found)], report


def _end_columns(
    table: Table, index: IdIndex, source: str | None, target: str | None
) -> tuple[Table, tuple[int, int]]:
    if source and target:
        return table, (named_column(table, source), named_column(table, target))
    if source or target:
        raise InputError("--source-column and --target-column go together", hint="Give both.")
    for pair in _ENDS:
        first, second = (table.find(name) for name in pair.split())
        if first is not None and second is not None:
            return table, (first, second)
    # Unknown headings, or none: the ends are the first two columns that hold ids.
    holding = [
        column
        for column in range(min(len(table.header), 4))
        if (index.positions(table.raw(column)) >= 0).mean() > 0.5
    ]
    if len(holding) > 2 and not table.header[0]:
        del holding[0]  # row numbers
    if len(holding) < 2:
        table.require(
            "source_id", hint="Name the two columns of ids with --source-column and --target-column."
        )
        table.require(
            "target_id", hint="Name the two columns of ids with --source-column and --target-column."
        )
    if (index.positions([table.header[column] for column in holding[:2]]) >= 0).any():
        table = table.headless()
    return table, (holding[0], holding[1])


def _layers(table: Table, given: Layer | None) -> np.ndarray[tuple[int], np.dtype[np.str_]]:
    """Each row's layer: the one that it states, the one whose column it fills, or the one given."""
    kinds = table.texts(find(table, _KIND_COLUMNS))
    layers = np.array([_LAYER_OF_KIND.get(column_key(kind), "") for kind in kinds], dtype="U40")
    if given:
        layers[layers == ""] = given
    stated = np.array(kinds, dtype="U40")
    generic = np.isin(stated, ["", "interacts with", "pp", "Undirected", "Directed"])
    layers = np.where((layers == "") & ~generic, stated, layers)
    for layer, headings in _TELLING_COLUMNS.items():
        layers[(layers == "") & (np.array(table.texts(find(table, headings))) != "")] = layer
    if (layers == "").any():
        log.warning(
            "%s does not say what its edges mean, so they are taken as spectral. If not, give --layer.",
            table.path,
        )
        layers[layers == ""] = "spectral"
    return layers


def _confirm_by_mz(rows: EdgeRows) -> None:
    """Ids alone overlap between studies, so any m/z or m/z difference that the file states must agree."""
    table, mz = rows.table, rows.features.mz
    stated = np.abs(rows.numbers("DeltaMZ|gnps_mass|mass_difference|mz_difference"))
    ends = np.abs(rows.numbers("source_mz") - rows.numbers("target_mz"))
    stated = np.where(np.isnan(stated), ends, stated)
    # GNPS writes a difference of 0 for ion identity edges.
    checked = stated > 0
    wrong = checked & (np.abs(stated - rows.gaps) > _DELTA_TOLERANCE_DA)
    # GNPS's difference is not one of m/z for multiply charged ions, so single edges are not judged by it.
    if wrong.sum() > 0.75 * checked.sum():
        first = int(np.flatnonzero(wrong)[0])
        pair: Integers = np.array([rows.source[first], rows.target[first]])
        raise table.error(
            f"the m/z difference of {wrong.sum():,} of {checked.sum():,} edges is not their features': "
            f"this one states {stated[first]:.3f}, but joins m/z {mz[pair[0]]:.4f} and {mz[pair[1]]:.4f}",
            int(rows.rows[first]),
            hint="The files seem to be of different studies or exports.",
        )
    if wrong.any():
        note = f"{wrong.sum():,} edges state an m/z difference that is not their features'. They were kept."
        rows.report.notes.append(note)
