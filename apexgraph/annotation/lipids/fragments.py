"""What a spectrum says about a candidate's class and chains."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from apexgraph.annotation.lipids.chains import ChainEvidence, find_chains
from apexgraph.annotation.lipids.fragment_rules import CORES, Fragment, rule_for
from apexgraph.annotation.lipids.peaks import Fragments, strength
from apexgraph.chemistry.adducts import parse_adduct
from apexgraph.chemistry.lipid_species import Species
from apexgraph.models import Floats

FRAGMENT_TERMS = ("class_shown", "class_missing", "head_and_chains", "unexplained")
SHOWN = 0.6  # from this `class_shown` on, a spectrum counts as showing the class
_FULL_BREAKAGE = 0.2  # below this share, the fragments may be noise beside an intact precursor
_SAME_DA = 0.01


class Mark(NamedTuple):
    fragment: Fragment
    mz: float
    strength: float


@dataclass(frozen=True)
class FragmentEvidence:
    """The terms, each from 0 to 1, and the marks and chains that were found."""

    class_shown: float = 0.0
    class_missing: float = 0.0
    head_and_chains: float = 0.0
    unexplained: float = 0.0
    marks: tuple[Mark, ...] = ()
    chains: ChainEvidence = field(default_factory=ChainEvidence)
    mz: Floats = field(default_factory=lambda: np.empty(0))  # of all that the candidate may give


def fragment_mz(fragments: tuple[Fragment, ...], one: Species, adduct: str) -> Floats:
    """Where these fragments lie for this ion."""
    core_mz = parse_adduct(CORES[adduct]).mz(one.mass)
    return np.array([core_mz - each.mass if each.is_loss else each.mass for each in fragments])


def check_fragments(fragments: Fragments, one: Species, adduct: str) -> FragmentEvidence:
    """Look for the marks of the class's head group, and for chains that add up to the sum composition."""
    rule = rule_for(one.lipid_class, one.subclass, adduct)
    weight = min(1.0, fragments.breakage / _FULL_BREAKAGE)
    if rule is None:
        # Such an ion gives little, so strong fragments more likely belong to something else.
        return FragmentEvidence(unexplained=fragments.breakage)
    marks_mz, others_mz = fragment_mz(rule.marks, one, adduct), fragment_mz(rule.others, one, adduct)
    if rule.shown_by == "intact":
        foreign = weight * (1 - fragments.explained(others_mz))
        shown = (1 - foreign) * fragments.has_precursor
        return FragmentEvidence(shown, foreign * fragments.breakage, 0.0, foreign * fragments.breakage)
    heights = fragments.height_at(marks_mz)
    strengths = [
        strength(height, mark.usual_height) for mark, height in zip(rule.marks, heights, strict=True)
    ]
    head, chains = max(strengths, default=0.0), ChainEvidence()
    if rule.chain_ions:
        core = parse_adduct(CORES[adduct])
        chains = find_chains(fragments, one, rule.chain_ions, core.mz(one.mass), core.charge)
    shown = {"head": head, "chains": chains.strength, "either": max(head, chains.strength)}[rule.shown_by]
    expected = np.concatenate([marks_mz, others_mz, chains.mz])
    explained = fragments.explained(expected)
    return FragmentEvidence(
        shown,
        weight * (1 - shown),
        min(head, chains.strength),
        weight * (1 - explained),
        tuple(Mark(*found) for found in zip(rule.marks, marks_mz, strengths, strict=True) if found[2]),
        chains,
        expected,
    )


def rival_marks(found: Sequence[FragmentEvidence]) -> list[float]:
    """For each candidate of one feature, the strongest mark of another's class that it cannot give itself."""
    marks = [mark for each in found if each.class_shown for mark in each.marks]
    return [
        max(
            (mark.strength for mark in marks if not (np.abs(each.mz - mark.mz) < _SAME_DA).any()), default=0.0
        )
        for each in found
    ]
