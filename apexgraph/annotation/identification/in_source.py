"""Ions that may have broken off a heavier compound in the source, and would pass for a small compound."""

from collections.abc import Sequence

import numpy as np

from apexgraph.annotation.identification.analytes import Analyte, Ion
from apexgraph.chemistry.adducts import parse_adduct

_SAME_APEX_S = 2.0
_SAME_ION_DA, _SAME_ION_PPM = 0.003, 10.0
_STRONG = 0.1  # of the tallest fragment
_MOST_TIMES_ITS_PARENT = 2.0
_OWN_FORMS = tuple(
    map(parse_adduct, ("[2M+H]+", "[2M+NH4]+", "[2M+Na]+", "[M+NH4]+", "[2M-H]-", "[M+HCOO]-"))
)


def mark_in_source_fragments(analytes: Sequence[Analyte]) -> None:
    """Set `fragment_of` where a compound with the same apex has the ion as a strong fragment.

    Without intensities nothing is marked: such a table may be a list of standards, each run alone.
    """
    peaks = sorted((one for one in analytes if one.rt_s and one.intensity), key=lambda one: one.main.mz)
    mz, rt_s, heights = (
        np.array([(one.main.mz, one.rt_s, one.intensity) for one in peaks], dtype=float).reshape(-1, 3).T
    )
    for place in np.argsort(heights, kind="stable").tolist():  # so the strongest parent stays
        parent, spectrum = peaks[place], peaks[place].spectrum
        if spectrum is None or not (below := spectrum.mz < mz[place] - 3).any():
            continue
        strong = spectrum.mz[below & (spectrum.intensities >= _STRONG * spectrum.intensities[below].max())]
        reach = np.maximum(_SAME_ION_DA, strong * _SAME_ION_PPM / 1e6)
        starts, ends = np.searchsorted(mz, [strong - reach, strong + reach]).tolist()
        near = np.array([at for span in zip(starts, ends, strict=True) for at in range(*span)], dtype=int)
        near = near[np.abs(rt_s[near] - rt_s[place]) <= _SAME_APEX_S]
        for at in near[heights[near] <= _MOST_TIMES_ITS_PARENT * heights[place]].tolist():
            if peaks[at].main.polarity == parent.main.polarity and not _is_own_form(
                parent.main, peaks[at].main
            ):
                peaks[at].fragment_of = parent.main.mz


def _is_own_form(heavier: Ion, ion: Ion) -> bool:
    """A dimer or an adduct falls back to the plain ion too, which is then the compound itself."""
    mass = parse_adduct("[M+H]+" if ion.polarity == "positive" else "[M-H]-").neutral_mass(ion.mz)
    forms = (form for form in _OWN_FORMS if form.polarity == ion.polarity)
    return any(abs(form.mz(mass) - heavier.mz) <= 2 * _SAME_ION_PPM * heavier.mz / 1e6 for form in forms)
