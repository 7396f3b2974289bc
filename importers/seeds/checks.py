"""Which claims become seeds. A person is believed and warned; software's guesses must hold up."""

import logging
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from apexgraph.chemistry.adducts import Adduct, fitting_adducts, usual_adducts
from apexgraph.chemistry.formula import Formula
from apexgraph.errors import InputError
from apexgraph.importers.seeds.claims import Claim, try_formula
from apexgraph.importers.seeds.names import is_placeholder, library_name, lipid_formula, one_line
from apexgraph.importers.tables.polarity import adducts_in
from apexgraph.models import FeatureTable, FilePath, LoadReport, Polarity, Seed

log = logging.getLogger(__name__)

PRECURSOR_TOLERANCE_DA = 0.01
MIN_MATCHED_PEAKS = 3


@dataclass(frozen=True)
class SeedRules:
    """What software's annotations must meet to be seeds."""

    ppm: float = 10.0  # between a formula and its feature's m/z
    min_score: float = 0.6  # spectral similarity, where the file gives one
    min_zodiac: float | None = None  # SIRIUS results are seeds only if this is set
    keep_guesses: bool = False  # also take what rests on the mass alone
    lipid_formulas: bool = False  # a library hit with no structure takes the formula of its lipid name

    def __post_init__(self) -> None:
        if not 0 < self.ppm < math.inf:
            raise InputError(f"a tolerance of {self.ppm:g} ppm is not possible", hint="Give one above 0.")
        for score in (self.min_score, self.min_zodiac or 0):
            if not 0 <= score <= 1:
                raise InputError(f"a score of {score:g} is not possible", hint="Give one from 0 to 1.")


class _NoSeedError(Exception):
    """Its message finishes the sentence "Skipped 3: ..."."""


def seeds_of_claims(
    claims: Sequence[Claim],
    features: FeatureTable,
    path: FilePath,
    rules: SeedRules | None,
    report: LoadReport,
) -> list[Seed]:
    rules = rules or SeedRules()
    seeds: dict[int, list[Seed]] = {}
    misfits: list[str] = []
    # A person's first, then the best score: a feature takes software's word only if it has no other.
    for claim in sorted(claims, key=lambda claim: (claim.software, -claim.score if claim.score > 0 else 0)):
        where = f"line {claim.line}: {one_line(claim.name or claim.formula)[:40]}".rstrip(": ")
        try:
            seed, miss = _seed(claim, features, rules)
        except _NoSeedError as reason:
            report.skip(str(reason), where)
            continue
        earlier = seeds.setdefault(claim.position, [])
        if claim.software and earlier:
            report.skip("hits on a feature that has a better one", where)
        elif any((other.name, other.formula) == (seed.name, seed.formula) for other in earlier):
            report.skip("annotations that repeat another", where)
        else:
            seed.origin = Path(path).name
            earlier.append(seed)
            misfits += [f"{where} at {features.ids[seed.position]}, {miss}"] if miss else []
    if misfits:
        log.warning(
            "%s: %d seeds were loaded although the formula misses the m/z by over %g ppm (%s).",
            *(path, len(misfits), rules.ppm, "; ".join(misfits[:3]) + "; ..." * (len(misfits) > 3)),
        )
    kept = [seed for position in sorted(seeds) for seed in seeds[position]]
    report.loaded["seeds"] = len(kept)
    report.notes += _notes(kept, len(claims))
    return kept


def _notes(seeds: list[Seed], claims: int) -> list[str]:
    formulas = sum(bool(seed.formula) for seed in seeds)
    guesses = sum(seed.source == "software" for seed in seeds)
    whose = (
        "all a person's"
        if not guesses
        else "all software's"
        if guesses == len(seeds)
        else f"{guesses:,} software's"
    )
    notes = [
        f"Seeds: kept {len(seeds):,} of {claims:,} annotations"
        + f" ({formulas:,} with a formula; {whose})" * bool(seeds)
        + "."
    ]
    if lipids := sum(not seed.formula and lipid_formula(seed.name or "") is not None for seed in seeds):
        notes.append(
            f"{lipids:,} hits have a lipid's name but no structure; --lipid-formulas gives them its formula."
        )
    return notes


def _seed(claim: Claim, features: FeatureTable, rules: SeedRules) -> tuple[Seed, str | None]:
    """The seed, and by how much a person's formula misses the m/z, if it does."""
    mz, polarity = float(features.mz[claim.position]), features.polarity[claim.position]
    name = one_line(library_name(claim.name) if claim.software else claim.name)
    written = "" if is_placeholder(claim.formula) else claim.formula
    formula = try_formula(written)
    if is_placeholder(name):
        if not written:
            raise _NoSeedError("placeholders, which name no compound")
        name = ""
    if written and formula is None:
        raise _NoSeedError("annotations whose formula cannot be read")
    stated = adducts_in(claim.adduct)
    if claim.polarity not in (None, polarity) or (stated and all(ion.polarity != polarity for ion in stated)):
        raise _NoSeedError("annotations of the other polarity")
    if claim.software:
        _check_evidence(claim, name, mz, rules)
    elif not stated and not is_placeholder(claim.adduct):
        raise _NoSeedError("annotations whose adduct cannot be read")

    from_name = formula is None
    formula = formula or lipid_formula(name)
    seed = Seed(claim.position, name or None, None, stated[0].name if len(stated) == 1 else None)
    seed.source = "software" if claim.software else "person"
    seed.score = None if math.isnan(claim.score) else claim.score
    if formula is None:
        if claim.software and math.isnan(claim.reference_mz) and not rules.keep_guesses:
            raise _NoSeedError(
                "software's names that no formula or precursor confirms; --keep-guesses takes them"
            )
        return seed, None
    seed.formula = str(formula)
    adduct = _fitting_adduct(formula, stated, mz, polarity, rules.ppm, any_usual=claim.software or not stated)
    if adduct:
        seed.adduct = adduct.name
        # A library's names are free text: they may rule a hit out, but its structure gives the formula.
        if from_name and claim.library_hit and not rules.lipid_formulas:
            seed.formula = None
        return seed, None
    if from_name:
        raise _NoSeedError("lipid names whose formula does not fit the m/z")
    if claim.software:
        raise _NoSeedError(f"hits whose formula misses the m/z by over {rules.ppm:g} ppm")
    # A near miss, such as 25 ppm as [M+Na]+, tells which ion was meant.
    adduct = _fitting_adduct(formula, stated, mz, polarity, 100, any_usual=not stated)
    adduct = adduct or (stated or usual_adducts(polarity))[0]
    seed.adduct = adduct.name
    return seed, f"{adduct.error_ppm(formula, mz):+,.0f} ppm as {adduct}"


def _check_evidence(claim: Claim, name: str, mz: float, rules: SeedRules) -> None:
    # GNPS rounds a library's precursor, so a difference of exactly the tolerance passes.
    if abs(claim.reference_mz - mz) > PRECURSOR_TOLERANCE_DA + 1e-9 and not (
        claim.objection and rules.keep_guesses
    ):
        raise _NoSeedError(f"hits that miss the precursor by over {PRECURSOR_TOLERANCE_DA:g} Da")
    if claim.vetted:
        return
    if claim.objection and not rules.keep_guesses:
        raise _NoSeedError(f"software's guesses, as {claim.objection}; --keep-guesses takes them")
    if not name and math.isnan(claim.score) and not rules.keep_guesses:
        raise _NoSeedError("software's formulas with no name; --keep-guesses takes them")
    if claim.score < rules.min_score and not claim.objection:
        raise _NoSeedError(f"hits that score under {rules.min_score:g}")
    if claim.matched_peaks < MIN_MATCHED_PEAKS:
        raise _NoSeedError(f"hits with under {MIN_MATCHED_PEAKS} matched peaks")


def _fitting_adduct(
    formula: Formula, stated: list[Adduct], mz: float, polarity: Polarity, ppm: float, *, any_usual: bool
) -> Adduct | None:
    """A stated adduct that fits, or else a usual one: libraries often write M or M+ for [M+H]+."""
    fitting = [ion for ion in stated if ion.polarity == polarity and abs(ion.error_ppm(formula, mz)) <= ppm]
    if not fitting and any_usual:
        fitting = fitting_adducts(formula, mz, ppm, polarity)
    return fitting[0] if fitting else None
