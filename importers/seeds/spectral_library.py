"""Matching a study's spectra against the user's own MSP or MGF library."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from apexgraph.errors import InputError
from apexgraph.importers.seeds.checks import PRECURSOR_TOLERANCE_DA
from apexgraph.importers.seeds.claims import Claim, formula_of_inchi
from apexgraph.importers.spectra.files import SpectrumFile, SpectrumRecord, precursors_of
from apexgraph.models import FeatureTable, Floats, LoadReport, Spectrum

FRAGMENT_TOLERANCE_DA = 0.02


def library_claims(
    library: SpectrumFile, features: FeatureTable, spectra: Sequence[Spectrum], report: LoadReport
) -> list[Claim]:
    """Each spectrum's cosine with the entries of its precursor, on square-root intensities."""
    if not spectra:
        cause = "this is a spectral library, and the study has no spectra to match against it"
        raise InputError(cause, path=library.path, hint="Load the study's spectra first.")
    entries = []
    for record in library.records:
        if record.is_ms1 or not len(record.mz) or np.isnan(record.precursor_mz):
            report.skip("library entries with no precursor or no MS2 peaks", f"line {record.line}")
        elif not (_name(record) or _formula(record)):
            report.skip("library entries with no name or formula", f"line {record.line}")
        else:
            entries.append(record)
    if not entries:
        cause = "no entry has a name or formula, a precursor and MS2 peaks"
        raise InputError(
            cause, path=library.path, hint="Give a library; a study's own file loads as spectra."
        )
    entries.sort(key=lambda record: record.precursor_mz)
    precursors = precursors_of(entries)
    claims = []
    for spectrum in spectra:
        mz = features.mz[spectrum.position]
        start, end = np.searchsorted(precursors, [mz - PRECURSOR_TOLERANCE_DA, mz + PRECURSOR_TOLERANCE_DA])
        query = _as_matchms(spectrum.mz, spectrum.intensities) if end > start else None
        for entry in entries[start:end]:
            result = _cosine().pair(_as_matchms(entry.mz, entry.intensities), query)
            claim = Claim(spectrum.position, entry.line, _name(entry), _formula(entry), entry.adduct, True)
            claim.score, claim.matched_peaks = min(float(result["score"]), 1.0), int(result["matches"])
            claim.reference_mz, claim.polarity = entry.precursor_mz, entry.polarity
            claims.append(claim)
    report.notes.append(f"Library: {len(entries):,} entries; {len(claims):,} pairs share a precursor.")
    return claims


def _name(record: SpectrumRecord) -> str:
    # GNPS's libraries end the name with the adduct, and have no field for it.
    name = record.name or record.get("title")
    head, _, tail = name.rpartition(" ")
    return head if head and tail.lstrip("[2").startswith(("M+", "M-")) else name


def _formula(record: SpectrumRecord) -> str:
    return record.get("formula", "molecularformula") or formula_of_inchi(record.get("inchi"))


@cache
def _cosine() -> Any:
    from matchms.similarity import CosineGreedy  # it takes seconds to import

    return CosineGreedy(tolerance=FRAGMENT_TOLERANCE_DA, intensity_power=0.5)


def _as_matchms(mz: Floats, intensities: Floats) -> Any:
    from matchms import Spectrum as MatchmsSpectrum

    return MatchmsSpectrum(
        mz=np.asarray(mz, float), intensities=np.asarray(intensities, float), metadata_harmonization=False
    )
