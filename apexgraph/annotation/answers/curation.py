"""What a person's verdict on a feature amounts to, given the feature's present answer."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from apexgraph.annotation.answers.names import EITHER, POSSIBLY
from apexgraph.chemistry.adducts import parse_adduct
from apexgraph.chemistry.formula import parse_formula
from apexgraph.chemistry.ion_fit import fit_ion
from apexgraph.chemistry.salts import read_parts
from apexgraph.chemistry.structures import read_structure
from apexgraph.errors import InputError
from apexgraph.models import Polarity

log = logging.getLogger(__name__)

Verdict: TypeAlias = Literal["confirm", "correct", "reject", "withdraw"]

STATUSES: dict[Verdict, str] = {
    "confirm": "confirmed",
    "correct": "confirmed",
    "reject": "rejected",
    "withdraw": "superseded",
}


@dataclass(frozen=True)
class Ion:
    id: str
    mz: float
    polarity: Polarity


@dataclass(frozen=True)
class Claim:
    name: str | None = None
    formula: str | None = None
    adduct: str | None = None
    error_ppm: float | None = None
    identity: str | None = None  # where it is not the name
    smiles: str | None = None
    inchikey: str | None = None
    compound_class: str | None = None


def typed_claim(name: str | None, formula: str | None, adduct: str | None, smiles: str | None) -> Claim:
    """What a person typed, read and checked against itself."""
    parent = read_parts(formula)[0] if formula else None  # without a counter-ion or water
    claim = Claim(name, str(parent.formula) if parent else None, adduct or None)
    if not smiles:
        return claim
    structure = read_structure(smiles)
    if claim.formula not in (None, str(structure.formula)):
        raise InputError(f"The structure has the formula {structure.formula}, not {claim.formula}")
    return replace(
        claim, formula=str(structure.formula), smiles=structure.smiles, inchikey=structure.inchikey
    )


def claim_of(verdict: Verdict, ion: Ion, given: Claim, shown: Claim, rivals: Sequence[Claim] = ()) -> Claim:
    """The claim to store, from what the person typed, what the feature shows now, and its candidates."""
    if verdict == "withdraw":
        if given != Claim():
            raise InputError(
                "--withdraw takes back all that was said of a feature, so it takes no name or formula"
            )
        return given
    meant = next((rival for rival in rivals if _same(rival.name, given.name)), None)
    if verdict == "reject":
        return _rejected(ion, given, shown, meant)
    if verdict == "confirm":
        given = _completed(ion, given, shown)
    if meant and not given.smiles and given.formula in (None, meant.formula):
        given = replace(meant, name=given.name, adduct=given.adduct or meant.adduct)
    if not given.name and not given.formula:
        lacks = "has no annotation to confirm" if verdict == "confirm" else "needs its correction"
        raise InputError(f"Feature {ion.id!r} {lacks}", hint="Give --name, --formula or both.")
    return _checked(ion, given)


def _same(name: str | None, other: str | None) -> bool:
    return bool(name and other and name.casefold() in (other.casefold(), POSSIBLY + other.casefold()))


def _rejected(ion: Ion, given: Claim, shown: Claim, meant: Claim | None) -> Claim:
    if given.adduct and not (given.name or given.formula):
        raise InputError("A name or a formula can be rejected, but not an adduct", hint="Use --correct.")
    if given.inchikey:  # a structure, and not every isomer of it
        return Claim(given.name, inchikey=given.inchikey)
    if not given.name and not given.formula:
        if not shown.name and not shown.formula and not shown.identity:
            raise InputError(
                f"Feature {ion.id!r} has no annotation to reject", hint="Give --name or --formula."
            )
        return Claim(shown.name or shown.identity, shown.formula, inchikey=shown.inchikey)
    # Names are compared exactly from here on, so store the spelling that the graph has.
    if _same(shown.identity, given.name):
        return Claim(shown.identity, given.formula, inchikey=shown.inchikey)
    if _same(shown.name, given.name):
        return Claim(shown.name, given.formula)
    if meant:
        return Claim(meant.name, given.formula, inchikey=meant.inchikey)
    if given.name and (present := shown.identity or shown.name):
        log.warning(
            "Feature %r is named %r, and stays so: only %r is ruled out.", ion.id, present, given.name
        )
    return Claim(given.name, given.formula)


def _completed(ion: Ion, given: Claim, shown: Claim) -> Claim:
    if given.formula and shown.formula and given.formula != shown.formula:
        raise InputError(
            f"Feature {ion.id!r} has the formula {shown.formula}, not {given.formula}",
            hint="Use --correct to change it.",
        )
    name = given.name or shown.name or shown.identity
    possible = not given.name and name and name.startswith(POSSIBLY)
    if name and possible:
        if EITHER in name:
            raise InputError(f"Feature {ion.id!r} is {name}", hint="Say which with --name.")
        name = name.removeprefix(POSSIBLY)
    claim = replace(
        given, name=name, formula=given.formula or shown.formula, adduct=given.adduct or shown.adduct
    )
    if given.smiles or possible or not (name == shown.name or _same(shown.identity, name)):
        return claim
    identity = None if _same(shown.identity, name) else shown.identity
    return replace(shown, name=name, formula=claim.formula, adduct=claim.adduct, identity=identity)


def _checked(ion: Ion, claim: Claim) -> Claim:
    """A slip of the finger would become a seed for the whole lab, so the formula must fit the m/z."""
    adduct = parse_adduct(claim.adduct) if claim.adduct else None
    if adduct and adduct.polarity != ion.polarity:
        raise InputError(f"Feature {ion.id!r} is a {ion.polarity} ion, and {adduct} is not")
    if not claim.formula:
        log.warning("Feature %r gets a name but no formula, so no formula can spread from it.", ion.id)
        return replace(claim, adduct=adduct.name if adduct else None)
    formula = parse_formula(claim.formula)
    # An ion's own formula, such as C16H31O2 for palmitate, would otherwise pass as [M]-.
    if formula.unsaturation % 1 and not adduct and not claim.smiles:
        raise InputError(
            f"{formula} is the formula of an ion or a radical",
            hint="Give the neutral molecule's formula or, for a fixed charge, add --adduct [M]+ or [M]-.",
        )
    fit = fit_ion(formula, ion.mz, ion.polarity, adduct, only_that_adduct=True)
    expected = fit.adduct.mz(formula.mass)
    miss = f"{formula} as {fit.adduct} has m/z {expected:.4f}, and feature {ion.id!r} has {ion.mz:.4f}"
    if fit.verdict == "wrong":
        raise InputError(
            miss, hint="Give the neutral molecule's formula, and --adduct if it is an unusual one."
        )
    if fit.verdict == "doubtful":
        log.warning("%s: %.0f ppm off.", miss, abs(fit.error_ppm))
    return replace(claim, adduct=fit.adduct.name, error_ppm=fit.error_ppm)
