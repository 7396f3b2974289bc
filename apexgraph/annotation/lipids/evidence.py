"""A lipid's evidence in sentences."""

import math
from typing import Any

from apexgraph.annotation.lipids.fragment_rules import CORES, Fragment
from apexgraph.annotation.lipids.fragments import FragmentEvidence
from apexgraph.chemistry.lipid_species import Species

_MISSING = 0.5


def describe(row: Any, one: Species, has_spectrum: bool) -> list[str]:
    """What speaks for and against a candidate, from its row of `LipidSearch.weigh`."""
    sentences = [f"Its m/z fits {one.shorthand} as {row.adduct}, {row.error_ppm:+.1f} ppm off."]
    sentences += _fragments(row.fragments, one, row.adduct) if has_spectrum else ["It has no MS2 spectrum."]
    if row.rival_marks >= _MISSING:
        sentences.append("Its spectrum also has the mark of a rival, so the peak may hold two lipids.")
    if row.like_seed:
        sentences.append(
            f"Its spectrum is like that of the seed {row.seed_name} (cosine {row.like_seed:.2f})."
        )
    if count := int(row.same_ion):
        sentences.append(
            f"Seeds or fragments show {count} more {one.subclass} as {row.adduct} in this study."
        )
    if not math.isnan(row.expected_rt_s + row.rt_s):
        sentences.append(
            f"It elutes at {row.rt_s:.0f} s, and the study's other lipids put its carbons and double bonds "
            f"at {row.expected_rt_s:.0f} ± {row.rt_spread_s:.0f} s."
        )
    if row.other_ion:
        sentences.append(f"A feature that fits its {row.other_adduct} elutes with it.")
    return sentences


def _fragments(found: FragmentEvidence, one: Species, adduct: str) -> list[str]:
    sentences = []
    if found.marks:
        marks = " and ".join(_mark(mark, mz, adduct) for mark, mz, _ in found.marks)
        sentences.append(f"Its spectrum has {marks}, as {one.lipid_class} gives.")
    if chains := found.chains.chains:
        named = f"the chain{'s' * (len(chains) > 1)} {', '.join(chains)}"
        doubt = "" if found.chains.shorthand else ", but do not settle its chains"
        sentences.append(f"Fragments fit {named}{doubt}.")
    if not sentences and found.class_shown:
        sentences.append(f"It hardly breaks, as is usual for {one.lipid_class}.")
    if found.class_missing >= _MISSING:
        sentences.append(f"The fragments that would show {one.lipid_class} are weak or missing.")
    return sentences or ["Its spectrum says nothing about its class."]


def _mark(mark: Fragment, mz: float, adduct: str) -> str:
    core = CORES[adduct]
    if not mark.is_loss:
        what = mark.formula + core[-1]
    elif mark.formula == "CH2":
        what = "[M-CH3]-"
    else:
        what = f"{core} less {mark.formula}" if mark.formula else core
    return f"m/z {mz:.3f} ({what})"
