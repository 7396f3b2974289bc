"""The plain records that pass between importers, networks and the graph."""

from __future__ import annotations

from dataclasses import dataclass, field
from os import PathLike
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
FilePath: TypeAlias = str | PathLike[str]
Polarity: TypeAlias = Literal["positive", "negative"]
Layer: TypeAlias = Literal["spectral", "mass", "homologous", "isotopologue", "adduct", "correlation"]

# A library hit, or a match from another study, is itself a fallible claim.
SEED_CONFIDENCE = {"person": 1.0, "software": 0.9, "lab": 0.9, "mass_only": 0.5}


@dataclass
class FeatureTable:
    """A study's features as parallel arrays. Elsewhere a feature is known by its position here."""

    ids: list[str]
    mz: Floats
    rt_s: Floats  # NaN where there is none
    polarity: list[Polarity]
    samples: list[str] = field(default_factory=list)
    intensities: Floats | None = None  # features by samples; NaN where missing
    intensity: Floats | None = None  # one typical value for each feature; NaN where unknown
    adducts: list[str | None] | None = None  # what the table's software proposed
    has_spectrum: NDArray[np.bool_] | None = None  # set only on a table read from the graph
    charges: Integers | None = None  # without their sign; 0 where unknown
    ccs: Floats | None = None  # collision cross sections in Å²; NaN where unknown
    mobility: Floats | None = None  # drift times or 1/K0, as the table has them; NaN where unknown

    def __len__(self) -> int:
        return len(self.ids)


@dataclass
class Spectrum:
    """The MS2 peaks of one feature, in order of m/z."""

    position: int
    precursor_mz: float
    mz: Floats
    intensities: Floats
    charge: int = 0  # the precursor's, without its sign; 0 where unknown


@dataclass
class Seed:
    """A known compound at a feature. It has a name, a formula, or both."""

    position: int
    name: str | None
    formula: str | None  # neutral, in Hill order
    adduct: str | None  # as `parse_adduct` spells it
    source: Literal["person", "software", "lab"] = "person"
    origin: str | None = None  # the file, tool or study that it came from
    score: float | None = None
    flags: list[str] = field(default_factory=list)
    smiles: str | None = None
    inchikey: str | None = None
    compound_class: str | None = None

    @property
    def confidence(self) -> float:
        return SEED_CONFIDENCE["mass_only" if "mass_only" in self.flags else self.source]


@dataclass
class Edges:
    """Edges of one layer between feature positions; `properties` holds a value for each edge."""

    layer: Layer
    source: Integers
    target: Integers
    properties: dict[str, NDArray[np.generic]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.source)


@dataclass
class LoadReport:
    """What an importer loaded, and what it skipped and why.

    Args:
        loaded: How many of each kind of thing were loaded.
        skipped: For each reason, the places that were skipped.
        notes: Sentences on how the file was read.
        unchanged: Whether the graph already held exactly this.
        columns: For each role, and for "left out", the headings of the table's columns.
    """

    loaded: dict[str, int] = field(default_factory=dict)  # such as {"features": 871, "seeds": 12}
    skipped: dict[str, list[str]] = field(default_factory=dict)  # reason -> where, such as "line 7"
    notes: list[str] = field(default_factory=list)
    unchanged: bool = False  # the graph already held exactly this
    columns: dict[str, list[str]] = field(default_factory=dict)  # role, or "left out" -> headings

    def skip(self, reason: str, where: str) -> None:
        """Note that the place `where` was skipped, for this `reason`."""
        self.skipped.setdefault(reason, []).append(where)

    def lines(self) -> list[str]:
        """The report in sentences."""
        counts = ", ".join(f"{count:,} {what}" for what, count in self.loaded.items()) or "nothing"
        lines = [f"Already loaded, so nothing changed: {counts}." if self.unchanged else f"Loaded {counts}."]
        for reason, places in self.skipped.items():
            examples = ", ".join(places[:3]) + (", ..." if len(places) > 3 else "")
            lines.append(f"Skipped {len(places):,}: {reason} ({examples}).")
        return lines + self.notes
