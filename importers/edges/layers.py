"""The rows of an edge list as the typed edges of one layer, each pointing the way that the graph wants."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from apexgraph.chemistry.adducts import Adduct, usual_adducts
from apexgraph.chemistry.formula import Formula, parse_change
from apexgraph.errors import InputError
from apexgraph.importers.edges.rows import EdgeRows
from apexgraph.importers.tables.formats import find
from apexgraph.importers.tables.polarity import adducts_in
from apexgraph.importers.text.table import Table
from apexgraph.models import Edges, Layer

_SCORES = "cosine|gnps_cosine|cosine_score|modified_cosine|similarity|score|EdgeScore|weight"


def edges_of_layer(layer: Layer, rows: EdgeRows) -> Edges:
    return _BUILDERS[layer](rows)


def _spectral(rows: EdgeRows) -> Edges:
    if find(rows.table, _SCORES) is not None:
        rows.table.select(rows.rows).numbers(find(rows.table, _SCORES))  # refuses text for a score
    rows = rows.select(np.argsort(-rows.numbers(_SCORES), kind="stable")).distinct()
    rows = rows.select(np.argsort(rows.rows))
    cosines = rows.numbers(_SCORES)
    for index in np.flatnonzero((cosines < 0) | (cosines > 1.001))[:1]:
        cause = f"the similarity {cosines[index]:g} is not between 0 and 1"
        raise rows.table.error(cause, int(rows.rows[index]), hint="Rescale it, or give another --layer.")
    properties: dict[str, NDArray[Any]] = {} if np.isnan(cosines).all() else {"cosine": cosines}
    matched = rows.numbers("matched_peaks|matches|shared_peaks")
    if len(matched) and (matched > 0).all():  # GNPS writes 0 for "not counted"
        properties["matched_peaks"] = matched.astype(np.int64)
    return Edges("spectral", rows.source, rows.target, properties)


def _mass(rows: EdgeRows) -> Edges:
    rows = rows.light_to_heavy()
    texts = rows.texts("transformation|formula_mass|formula|difference|annotation|EdgeAnnotation")
    changes: dict[str, list[Formula]] = {}
    for index, text in enumerate(texts):
        if text not in changes:
            changes[text] = _changes(text, rows.table, int(rows.rows[index]))
    named = {text: [(str(change), change.mass) for change in found] for text, found in changes.items()}
    rows = rows.select(np.repeat(np.arange(len(texts)), [len(named[text]) for text in texts]))
    labels = np.array([label for text in texts for label, _ in named[text]])
    masses = np.array([mass for text in texts for _, mass in named[text]])
    # Wide enough for any tolerance that the file may have been made with.
    wrong = np.abs(rows.gaps - masses) > 0.02 + 1e-4 * rows.features.mz[rows.target]
    if wrong.sum() > len(wrong) / 2:
        first = int(np.flatnonzero(wrong)[0])
        raise rows.table.error(
            f"{wrong.sum():,} of {len(wrong):,} transformations disagree with their features' m/z: "
            f"{labels[first]} weighs {masses[first]:.4f}, but these two are {rows.gaps[first]:.4f} apart",
            int(rows.rows[first]),
            hint="The files seem to be of different studies or exports.",
        )
    rows, labels = (
        rows.without(wrong, "transformations that are not their features' m/z difference"),
        labels[~wrong],
    )
    repeated = rows.repeats(labels)
    rows = rows.without(repeated, "rows that repeat an edge")
    return Edges("mass", rows.source, rows.target, {"transformation": labels[~repeated]})


def _changes(text: str, table: Table, row: int) -> list[Formula]:
    """The gains that `NH2/CH4` stands for. A loss is the same edge seen from its other end."""
    try:
        changes = [parse_change(part) for part in re.split(r"[/;|]", text)]
    except InputError as error:
        cause = f"the transformation {error.cause}" if text else "this mass edge has no transformation"
        raise table.error(
            cause, row, hint="Write a formula such as CH2 or O-NH under `transformation`."
        ) from None
    return [change if change.mass > 0 else change * -1 for change in changes]


def _homologous(rows: EdgeRows) -> Edges:
    # A pair is listed once for each series that it is in, which is no fault of the file.
    rows = rows.select(~rows.repeats()).light_to_heavy()
    times = rows.features.rt_s
    properties: dict[str, NDArray[Any]] = {
        "mz_step": rows.gaps,
        "rt_step_s": times[rows.target] - times[rows.source],
    }
    if any(series := rows.texts("series|HSIDs")):
        properties["series"] = np.array(series)
    return Edges("homologous", rows.source, rows.target, properties)


def _isotopologue(rows: EdgeRows) -> Edges:
    rows = rows.distinct().light_to_heavy()
    isotopes = np.array([isotope or "13C" for isotope in rows.texts("isotope")])
    return Edges(
        "isotopologue", rows.target, rows.source, {"isotope": isotopes, "ratio": rows.numbers("ratio")}
    )


def _correlation(rows: EdgeRows) -> Edges:
    rows = rows.distinct()
    values = rows.numbers("partial_correlation|correlation|score|weight")
    return Edges("correlation", rows.source, rows.target, {"partial_correlation": values})


def _adduct(rows: EdgeRows) -> Edges:
    rows = rows.distinct()
    notes = zip(rows.texts("adduct|Annotation|EdgeAnnotation"), rows.texts("main_adduct"), strict=True)
    mz = rows.features.mz
    pairs = [
        _ions_of_ends(f"{first} {second}", float(mz[source]), float(mz[target]))
        for (first, second), source, target in zip(notes, rows.source, rows.target, strict=True)
    ]
    unexplained = np.array([pair is None for pair in pairs], dtype=bool)
    rows = rows.without(unexplained, "ion identity edges with no two adducts that explain their m/z")
    ions = [pair for pair in pairs if pair]
    rows = rows.turned(np.array([_rarity(source) < _rarity(target) for source, target in ions], dtype=bool))
    ordered = [sorted(pair, key=_rarity) for pair in ions]
    properties: dict[str, NDArray[Any]] = {
        "adduct": np.array([form.name for _, form in ordered]),
        "main_adduct": np.array([main.name for main, _ in ordered]),
        "kind": np.array([_kind(form) for _, form in ordered]),
    }
    return Edges("adduct", rows.source, rows.target, properties)


def _ions_of_ends(text: str, source_mz: float, target_mz: float) -> tuple[Adduct, Adduct] | None:
    """MZmine does not write the two adducts in the order of the two ids, so the masses decide."""
    ions = adducts_in(text)[:2]
    for first, second in (ions, ions[::-1]) if len(ions) == 2 else ():
        if abs(first.neutral_mass(source_mz) - second.neutral_mass(target_mz)) < 0.03:
            return first, second
    return None


def _rarity(ion: Adduct) -> tuple[int, int]:
    usual = usual_adducts(ion.polarity)
    return (usual.index(ion), 0) if ion in usual else (len(usual), len(ion.name))


def _kind(form: Adduct) -> str:
    if form.multimer > 1:
        return "multimer"
    return "loss" if any(count < 0 for element, count in form.change.items() if element != "H") else "adduct"


_BUILDERS: dict[Layer, Callable[[EdgeRows], Edges]] = {
    "spectral": _spectral,
    "mass": _mass,
    "homologous": _homologous,
    "isotopologue": _isotopologue,
    "adduct": _adduct,
    "correlation": _correlation,
}
