"""Matching a study's spectra against the user's own MSP or MGF library."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from apexgraph.errors import InputError
from apexgraph.importers.seeds.checks import PRECURSOR_TOLERANCE_DA
from apexgraph.importers.seeds.claim import Claim
from apexgraph.importers.spectra.files import SpectrumFile, SpectrumRecord, precursors_of
from apexgraph.importers.tables.polarity import try_adduct
from apexgraph.importers.text.headers import column_key
from apexgraph.models import FeatureTable, Floats, LoadReport, Spectrum

FRAGMENT_TOLERANCE_DA = 0.02

_FORMULA_KEYS = ("formula", "molecularformula", "molformula", "chemicalformula", "sumformula")
_CLASS_KEYS = ("compoundclass", "ontology", "class", "classyfireclass", "npclassifierclass", "npcclass")
_IN_COMMENTS = re.compile(r'"(?:computed )?([A-Za-z][\w ]{0,30})=([^"]+)"')


def library_claims(
    library: SpectrumFile, features: FeatureTable, spectra: Sequence[Spectrum], report: LoadReport
) -> list[Claim]:
    """Each spectrum's cosine with the entries of its precursor, on square-root intensities.

    Args:
        library: The user's MSP or MGF file.
        features: The study's.
        spectra: The study's.
        report: Is told which entries were skipped.
    """
    if not spectra:
        cause = "this is a spectral library, and the study has no spectra to match against it"
        raise InputError(cause, path=library.path, hint="Load the study's spectra first.")
    entries = []
    for record in library.records:
        if record.is_ms1 or not len(record.mz) or np.isnan(record.precursor_mz):
            report.skip("library entries with no precursor or no MS2 peaks", f"line {record.line}")
        elif not (_name_and_adduct(record)[0] or _field(record, *_FORMULA_KEYS) or _structures(record)):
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
            claim = _claim(spectrum.position, entry)
            claim.score, claim.matched_peaks = min(float(result["score"]), 1.0), int(result["matches"])
            claims.append(claim)
    report.notes.append(f"Library: {len(entries):,} entries; {len(claims):,} pairs share a precursor.")
    report.notes.append("Seeds were placed by their spectra.")
    return claims


def _claim(position: int, entry: SpectrumRecord) -> Claim:
    name, adduct = _name_and_adduct(entry)
    claim = Claim(position, entry.line, name, _field(entry, *_FORMULA_KEYS), entry.adduct or adduct, True)
    claim.reference_mz, claim.polarity = entry.precursor_mz, entry.polarity
    claim.structures, claim.inchikey = _structures(entry), _field(entry, "inchikey", "inchiaux")
    claim.compound_class = _field(entry, *_CLASS_KEYS)
    return claim


def _name_and_adduct(record: SpectrumRecord) -> tuple[str, str]:
    """GNPS's libraries end the name with the adduct, and have no field for it."""
    name = record.name or record.get("title")
    head, _, tail = name.rpartition(" ")
    if head and re.match(r"\[?\d?(?:M|Cat)(?:[+-]|\])", tail):
        return head.rstrip(";, "), tail if try_adduct(tail) else ""
    return name, ""


def _structures(record: SpectrumRecord) -> tuple[str, ...]:
    return tuple(
        filter(None, (_field(record, "smiles", "isomericsmiles", "canonicalsmiles"), _field(record, "inchi")))
    )


def _field(record: SpectrumRecord, *keys: str) -> str:
    """MoNA keeps most fields in its comments, as "SMILES=..."."""
    if value := record.get(*keys):
        return value
    commented = _IN_COMMENTS.findall(record.get("comments", "comment"))
    return next((str(value) for key, value in commented if column_key(key) in keys), "")


@cache
def _cosine() -> Any:
    from matchms.similarity import CosineGreedy  # it takes seconds to import

    return CosineGreedy(tolerance=FRAGMENT_TOLERANCE_DA, intensity_power=0.5)


def _as_matchms(mz: Floats, intensities: Floats) -> Any:
    from matchms import Spectrum as MatchmsSpectrum

    return MatchmsSpectrum(
        mz=np.asarray(mz, float), intensities=np.asarray(intensities, float), metadata_harmonization=False
    )
