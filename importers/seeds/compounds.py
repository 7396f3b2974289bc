"""The compound that a claim means: its structure, and each formula that its words may stand for."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from apexgraph.chemistry.elements import LABELS
from apexgraph.chemistry.formula import Formula
from apexgraph.chemistry.lipid_names import read_lipid
from apexgraph.chemistry.salts import Species, parent_by_name, read_parts
from apexgraph.chemistry.structures import Structure, read_structure
from apexgraph.errors import InputError
from apexgraph.importers.seeds.claim import Claim
from apexgraph.importers.seeds.names import is_placeholder

INCHIKEY = re.compile(r"[\"' ]*(?:InChIKey=)?([A-Z]{14}-[A-Z]{10}-[A-Z])[\"' ]*", re.IGNORECASE)

_INCHI_FORMULA = re.compile(r"(?:InChI=)*1S?/([A-Z][A-Za-z0-9.]*)(.*)")
_LABELS_IN_NAMES = {
    # With a capital, it may be vitamin D3 or resolvin D1.
    "D": re.compile(r"(?:[-_ (\[]d|[-_(\[]D|[(\[-]2H|^[dD](?=\d+-))(\d{1,2})(?![\d:.A-Za-z]|[-_]\d(?!\d))"),
    "[13C]": re.compile(r"(?<![A-Za-z])(?<![^C]\d)13C(\d{0,2}?)(?=15N|[^\d:a-z]|$)"),
    "[15N]": re.compile(r"(?:(?<![A-Za-z\d])|(?<=C)|(?<=C\d)|(?<=C\d\d))15N(\d?)(?![\d:a-z])"),
}


@dataclass(frozen=True)
class Reading:
    """One formula that a claim may mean. The m/z decides between them."""

    species: Species
    basis: Literal["formula", "salt", "label", "structure", "lipid name"]
    is_cation: bool = False  # no proton can remove its charge


@dataclass(frozen=True)
class Compound:
    """What can be read of a claim. Its readings are in the order in which to try them."""

    readings: tuple[Reading, ...]
    structure: Structure | None
    adduct: str  # the stated one, or that in a lipid's name


def compound_of(claim: Claim, name: str) -> Compound:
    """Read a claim's formula and structure. Of names, only a lipid's spells a formula.

    Args:
        claim: The claim.
        name: Its name, without what a library adds to it.
    """
    structure = next(filter(None, map(_try_structure, claim.structures)), None)
    written = "" if is_placeholder(claim.formula) else claim.formula
    readings = list(_readings_of(written, name))
    if structure and (drawn := try_formula(structure.formula)):
        if structure.charge > 0:
            cation = Reading(Species(drawn, structure.charge), "formula", is_cation=True)
            readings = [cation if reading.species.formula == drawn else reading for reading in readings]
        readings.append(Reading(Species(drawn, structure.charge), "structure", structure.charge > 0))
    elif not readings:  # an InChI that is cut short still begins with its formula
        layer = try_formula(next(filter(None, map(formula_of_inchi, claim.structures)), ""))
        readings += [Reading(Species(layer), "structure")] if layer else []
    may_have_adduct = not claim.adduct and re.search(r"\+|\[M|-H\b", name)
    lipid = read_lipid(name) if may_have_adduct or not (readings or written) else None
    if lipid and not (readings or written):
        readings.append(Reading(Species(lipid.formula), "lipid name"))
    elif readings and (labelled := _with_label(readings[0].species, name)):
        readings.insert(0, Reading(labelled, "label", readings[0].is_cation))
    return Compound(tuple(readings), structure, claim.adduct or (lipid and lipid.adduct) or "")


def is_structure_of(structure: Structure, formula: Formula) -> bool:
    """Whether a structure has this formula, but for isotope labels and the protons of a charge.

    Args:
        structure: The structure.
        formula: A seed's formula.
    """
    difference = (try_formula(structure.formula) or Formula()).unlabelled - formula.unlabelled
    return set(difference) <= {"H"} and abs(difference.get("H", 0)) <= max(1, abs(structure.charge))


def try_formula(text: str) -> Formula | None:
    """The parent's atoms in a formula that may have a charge or a counter-ion, or None.

    Args:
        text: Such as C5H14NO+, [C5H14NO]+ or C17H19NO3.HCl.
    """
    parts = _try_parts(text)
    return parts[0].formula if parts else None


def formula_of_inchi(inchi: str) -> str:
    """An InChI's first layer, or nothing for a salt or a labelled compound, which need the other layers.

    Args:
        inchi: The InChI.
    """
    match = _INCHI_FORMULA.match(inchi.strip("\"' "))
    return match[1] if match and "." not in match[1] and "/i" not in match[2] else ""


def _readings_of(written: str, name: str) -> Iterator[Reading]:
    parts = _try_parts(written)
    if not parts:
        return
    parent, *others = parts
    if others:
        metals = any({"Li", "Na", "K", "Mg", "Ca"} & set(other.formula) for other in others)
        for part in (parent, *(other for other in others if "C" in other.formula)):
            if metals and not part.charge:  # the anion may be written with or without its protons
                acids = (part.formula + Formula({"H": count}) for count in range(5))
                yield from (Reading(Species(acid), "salt") for acid in acids if acid.unsaturation % 1 == 0)
            else:
                yield Reading(part, "salt", is_cation=part.charge > 0 and part.formula.unsaturation % 1 != 0)
        yield Reading(Species(sum((other.formula for other in others), parent.formula)), "formula")
        return
    if not parent.charge and (free := parent_by_name(parent.formula, name)) != parent.formula:
        yield Reading(Species(free), "salt")
    yield Reading(parent, "formula")
    # Copied from a page, the charge of N2 2+ joins the count.
    if re.search(r"\d[1-3][+-]$", written):
        yield from (Reading(part, "formula") for part in _try_parts(f"{written[:-2]} {written[-2:]}"))


def _with_label(species: Species, name: str) -> Species | None:
    """Lists often give the formula of caffeine for caffeine-d3."""
    if species.formula != species.formula.unlabelled:
        return None
    heavy = Formula(
        {
            symbol: int(found[1] or (species.formula.get(LABELS[symbol][0], 0) if "U-" in name else 1))
            for symbol, pattern in _LABELS_IN_NAMES.items()
            if (found := pattern.search(name))
        }
    )
    labelled = species.formula - heavy.unlabelled + heavy
    return Species(labelled, species.charge) if heavy and min(labelled.values()) > 0 else None


def _try_parts(text: str) -> tuple[Species, ...]:
    try:
        return read_parts(text) if text else ()
    except InputError:
        return ()


def _try_structure(text: str) -> Structure | None:
    try:
        return None if is_placeholder(text) else read_structure(text.strip("\"' "))
    except InputError:
        return None
