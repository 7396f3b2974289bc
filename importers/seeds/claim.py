"""One row's or one library hit's word on what a feature is."""

import math
from dataclasses import dataclass

from apexgraph.models import Polarity


@dataclass
class Claim:
    """An annotation as its file wrote it, before any check."""

    position: int
    line: int
    name: str = ""
    formula: str = ""
    adduct: str = ""
    software: bool = False
    score: float = math.nan  # a spectral similarity from 0 to 1
    matched_peaks: float = math.nan
    reference_mz: float = math.nan  # the precursor of the library's spectrum
    polarity: Polarity | None = None
    objection: str | None = None  # why its own file says that it is doubtful
    vetted: bool = False  # its reader has judged the evidence, which is on another scale
    library_hit: bool = False  # from a public library, which anyone may add to
    structures: tuple[str, ...] = ()  # SMILES or InChI, the best first
    inchikey: str = ""
    compound_class: str = ""
    ion_formula: bool = False  # the formula is headed as the ion's, with its adduct
    refusal: str | None = None  # why no option makes it a seed
    from_lab: bool = False  # it was a match with another study
    flags: tuple[str, ...] = ()
