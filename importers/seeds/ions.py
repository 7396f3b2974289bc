"""The ions that a claimed compound may be, and the one of them that a feature is."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from apexgraph.chemistry.adducts import Adduct, parse_adduct, usual_adducts
from apexgraph.chemistry.formula import Formula
from apexgraph.chemistry.ion_fit import IonFit, fit_ion
from apexgraph.errors import InputError
from apexgraph.importers.seeds.compounds import Reading
from apexgraph.importers.tables.polarity import adducts_in
from apexgraph.models import Polarity

_HYDROGEN = Formula({"H": 1})
_MULTIPLY_CHARGED = ("[M+H+Na]2+", "[M+2Na]2+", "[M+2NH4]2+", "[M+3H]3+", "[M+4H]4+", "[M-3H]3-", "[M-4H]4-")
# Only to word a warning: a miss of this size still tells which ion was meant.
_NEAR_MISS_PPM = 100


@dataclass(frozen=True)
class Ion:
    """A formula as one adduct."""

    formula: Formula
    adduct: Adduct
    reading: Reading

    @property
    def mz(self) -> float:
        """Its calculated m/z."""
        return self.adduct.mz(self.formula.mass)


def stated_adducts(text: str, polarity: Polarity) -> list[Adduct]:
    """The adducts in a cell. One that shows no charge, such as [M], takes the feature's.

    Args:
        text: The cell.
        polarity: The feature's.
    """
    if not text or (listed := adducts_in(text)):
        return listed if text else []
    try:
        return [parse_adduct(text, polarity)]
    except InputError:
        return []


def possible_ions(
    readings: Sequence[Reading],
    stated: Sequence[Adduct],
    polarity: Polarity,
    others: Sequence[Adduct],
    *,
    ion_formula: bool = False,
) -> Iterator[Ion]:
    """The ions to try, the likeliest first.

    Args:
        readings: The formulas that the claim may mean.
        stated: The adducts that it gives. No other is tried, unless they say only M or M+.
        polarity: The ion mode.
        others: The adducts to try where it gives none.
        ion_formula: The formula was headed as the ion's.
    """
    own = [adduct for adduct in stated if adduct.polarity == polarity]
    for reading in readings:
        is_ion = ion_formula and reading.basis != "structure"
        pairs = [pair for adduct in own for pair in _as_stated(reading, adduct, is_ion)]
        # Libraries write M or M+ for [M+H]+ too.
        if not stated or any(not adduct.change and adduct.multimer == 1 for adduct in own):
            pairs += _as_any(reading, polarity, others)
        yield from (Ion(formula, adduct, reading) for formula, adduct in pairs if _is_whole(formula))


def adducts_to_try(polarity: Polarity, charge: int = 0) -> list[Adduct]:
    """The usual adducts, after those of the feature's own charge where that is 2 or more.

    Args:
        polarity: The feature's.
        charge: The feature's, without its sign, or 0.
    """
    usual = list(usual_adducts(polarity))
    if charge < 2:
        return usual
    more = [adduct for adduct in map(parse_adduct, _MULTIPLY_CHARGED) if adduct.polarity == polarity]
    return sorted(usual + more, key=lambda adduct: abs(adduct.charge) != charge)


def best_ion(ions: Iterator[Ion], mz: float, ppm: float) -> tuple[Ion, IonFit] | None:
    """The first ion that fits, or else the first that comes near, or else the first. None if there is none.

    Args:
        ions: From `possible_ions`.
        mz: The feature's m/z.
        ppm: The tolerance.
    """
    tried = []
    for ion in ions:
        fit = fit_ion(
            ion.formula, mz, ion.adduct.polarity, ion.adduct, only_that_adduct=True, tolerance_ppm=ppm
        )
        if fit.verdict == "fits":
            return ion, fit
        tried.append((ion, fit))
    return min(
        tried,
        key=lambda pair: (
            pair[1].verdict == "wrong",
            abs(pair[1].error_ppm) > _NEAR_MISS_PPM,
            pair[1].verdict == "wrong" and pair[0].reading.basis == "label",
        ),
        default=None,
    )


def _as_stated(reading: Reading, adduct: Adduct, is_ion: bool) -> Iterator[tuple[Formula, Adduct]]:
    species = reading.species
    formula, is_odd = species.formula, species.formula.unsaturation % 1 != 0
    if is_ion and adduct.multimer == 1:
        yield formula - adduct.change, adduct
    if species.charge < 0 and adduct.change:
        yield species.neutral, adduct
    yield formula, adduct
    # Choline has no proton to gain: its "[M+H]+" is the same ion as its [M]+.
    if adduct.name == "[M+H]+" and (reading.is_cation or (is_odd and not species.charge)):
        yield formula, _bare(1)
    if species.charge > 0:
        yield species.neutral, adduct
    if adduct.multimer == 1 and (species.charge * adduct.charge > 0 or (is_odd and not species.charge)):
        yield formula - adduct.change, adduct  # the formula is the whole ion's


def _as_any(
    reading: Reading, polarity: Polarity, others: Sequence[Adduct]
) -> Iterator[tuple[Formula, Adduct]]:
    species = reading.species
    formula = species.formula
    is_odd = not species.charge and formula.unsaturation % 1 != 0
    if polarity == "positive" and (species.charge > 0 or is_odd):
        for metal in {"Na", "K"} & set(formula):
            yield formula - Formula({metal: 1}), parse_adduct(f"[M+{metal}]+")
        yield from ((formula, _bare(charge)) for charge in range(max(species.charge, 1), 0, -1))
    if polarity == "negative" and is_odd:  # an anion or a cation that was written without its sign
        yield from ((formula + _HYDROGEN * change, others[0]) for change in (1, -1))
    yield from ((species.neutral, adduct) for adduct in others)
    if polarity == "positive" and not species.charge and formula.get("N", 0) >= 2 and _bare(1) in others:
        yield formula, _bare(2)  # paraquat, without its charge


def _bare(charge: int) -> Adduct:
    return parse_adduct(f"[M]{charge}+")


def _is_whole(formula: Formula) -> bool:
    return bool(formula) and min(formula.values()) > 0
