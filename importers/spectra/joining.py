"""Joining a file's spectra to a study's features, one spectrum for each."""

import logging

import numpy as np

from apexgraph.errors import InputError
from apexgraph.importers.spectra.files import SpectrumFile, SpectrumRecord, precursors_of
from apexgraph.importers.spectra.keys import FEATURE_KEYS, KeyMatch, key_matches
from apexgraph.importers.tables.matching import (
    NO_FEATURE,
    RT_TOLERANCE_S,
    SEVERAL_FEATURES,
    nearest_in_any_unit,
    rounding_of,
)
from apexgraph.importers.tables.polarity import clear_majority
from apexgraph.importers.tables.retention import unit_from_pairs
from apexgraph.importers.tables.spectrum_clues import has_negative_charges
from apexgraph.models import FeatureTable, FilePath, Integers, LoadReport, Spectrum

log = logging.getLogger(__name__)

BY_MZ = "mz"
_MZ_TOLERANCE_DA = 0.01
_OTHER_MZ = -3
_REASONS = {
    NO_FEATURE: "spectra without a feature",
    SEVERAL_FEATURES: "spectra that fit several features, with no retention time or mobility to choose by",
    _OTHER_MZ: "spectra whose precursor is not the m/z of the feature that they name",
}


def join_spectra(
    file: SpectrumFile, features: FeatureTable, *, key: str | None = None, tolerance_da: float | None = None
) -> tuple[list[Spectrum], LoadReport]:
    """`key` names the header that holds the features' ids, or is "mz" to go by m/z and retention time."""
    if tolerance_da is not None and not 0 < tolerance_da < np.inf:
        raise InputError(f"a tolerance of {tolerance_da:g} Da is not possible", hint="Give one above 0.")
    report = LoadReport()
    records = []
    for record in file.records:
        if record.is_ms1:
            report.skip("MS1 blocks", f"line {record.line}")
        else:
            records.append(record)
    if not records:
        raise InputError("every spectrum is MS1", path=file.path, hint="Export the MS2 spectra.")
    positions = _positions(records, features, file.path, key, tolerance_da, report)
    _warn_of_contradictions(records, positions, features, file.path)

    best: dict[int, SpectrumRecord] = {}
    for record, position in zip(records, positions.tolist(), strict=True):
        if position < 0:
            report.skip(_REASONS[position], f"line {record.line}")
        elif not len(record.mz):
            report.skip("blocks with no peaks", f"line {record.line}")
        elif position in best:
            other, best[position] = sorted([record, best[position]], key=_merit)
            report.skip("further spectra of a feature; the merged or strongest is kept", f"line {other.line}")
        else:
            best[position] = record
    spectra = []
    for position, record in sorted(best.items()):
        precursor = float(features.mz[position]) if np.isnan(record.precursor_mz) else record.precursor_mz
        spectra.append(Spectrum(position, precursor, record.mz, record.intensities, record.charge))
    report.loaded["spectra"] = len(spectra)
    return spectra, report


def _merit(record: SpectrumRecord) -> tuple[bool, float]:
    merged = bool(record.get("mergedscans", "mergedstats")) or "MERGED" in record.get("spectype").upper()
    return merged, float(record.intensities.sum())


def _positions(
    records: list[SpectrumRecord],
    features: FeatureTable,
    path: FilePath,
    key: str | None,
    tolerance_da: float | None,
    report: LoadReport,
) -> Integers:
    by_mz = key is not None and key.lower().replace("/", "") == BY_MZ
    matches = [] if by_mz else key_matches(records, features, key, tolerance_da)
    match = matches[0] if matches else None
    # A few scan numbers can be ids of the right m/z by chance; an export's key covers its file.
    if (
        match
        and match.confirmed
        and (match.agrees.sum() > 2 or match.named == len(records) or match.key in FEATURE_KEYS)
    ):
        positions = np.where(match.agrees | (match.positions < 0), match.positions, _OTHER_MZ)
        if keyless := [index for index, value in enumerate(match.values) if not value]:
            positions[keyless] = _by_mz([records[index] for index in keyless], features, tolerance_da)
        checked = "" if np.isnan(precursors_of(records)).all() else ", confirmed by m/z"
        report.notes.append(
            f"Spectra: {(positions >= 0).sum():,} blocks joined by {_shown(match.key)}{checked}."
        )
        return positions
    if match and (key or match.key in FEATURE_KEYS):
        raise _disagreement(match, records, features, path)
    if key and not by_mz:
        raise InputError(
            f"no spectrum has a feature's id under {key}", path=path, hint="Change --spectrum-key."
        )

    positions = _by_mz(records, features, tolerance_da)
    found = positions[positions >= 0]
    # Two studies share some ions by chance, and more is asked of a file whose ids speak against it.
    share = max(len(found) / len(records), len(set(found.tolist())) / len(features))
    if match and share < 0.3:
        raise _disagreement(match, records, features, path)
    if not len(found) or (share < 0.1 and not by_mz):
        how_many = (
            f"only {len(found):,} of {len(records):,} spectra match a"
            if len(found)
            else "the spectra match no"
        )
        hint = "Give the spectra that were exported with the feature table"
        raise InputError(
            f"{how_many} feature, by id or by m/z and retention time",
            path=path,
            line=records[0].line,
            hint=hint + (", or take these few with --spectrum-key mz." if len(found) else "."),
        )
    report.notes.append(
        f"Spectra: {len(found):,} blocks joined by m/z and retention time (within {RT_TOLERANCE_S:g} s)."
    )
    return positions


def _by_mz(records: list[SpectrumRecord], features: FeatureTable, tolerance_da: float | None) -> Integers:
    precursors = precursors_of(records)
    usual = np.maximum(_MZ_TOLERANCE_DA, precursors * 20e-6) + min(rounding_of(precursors), 0.05)
    tolerances = np.full(len(records), tolerance_da) if tolerance_da else usual
    times = np.array([record.rt * (60 if record.rt_scale == 60 else 1) for record in records])
    ccs = None if features.ccs is None else np.array([record.ccs for record in records])
    mobility = None if features.mobility is None else np.array([record.mobility for record in records])
    # Minutes are often written under RTINSECONDS.
    return nearest_in_any_unit(features, precursors, times, tolerances, (1, 60), ccs=ccs, mobility=mobility)[
        0
    ]


def _disagreement(
    match: KeyMatch, records: list[SpectrumRecord], features: FeatureTable, path: FilePath
) -> InputError:
    wrong = np.flatnonzero((match.positions >= 0) & ~match.agrees)
    first = int(wrong[0] if len(wrong) else np.flatnonzero(match.positions >= 0)[0])
    record, position = records[first], match.positions[first]
    return InputError(
        f"the m/z of {len(wrong):,} of the {match.named:,} spectra whose {_shown(match.key)} "
        f"is a feature's id disagrees with that feature's: this precursor is {record.precursor_mz:.4f}, "
        f"but feature {features.ids[position]} is at {features.mz[position]:.4f}",
        path=path,
        line=record.line,
        hint="The files seem to be of different studies. If only the ids differ, give --spectrum-key mz.",
    )


def _shown(key: str) -> str:
    return {"featureid": "FEATURE_ID", "clusterid": "CLUSTER_ID"}.get(key, key.upper())


def _warn_of_contradictions(
    records: list[SpectrumRecord], positions: Integers, features: FeatureTable, path: FilePath
) -> None:
    joined = [
        (record, position)
        for record, position in zip(records, positions.tolist(), strict=True)
        if position >= 0
    ]
    side = clear_majority(record.polarity for record, _ in joined)
    side = side or ("negative" if has_negative_charges(records) else None)
    if side and side not in features.polarity:
        log.warning(
            "%s shows %s ions, but the study's features are not. If the spectra are right, "
            "load the table again with --polarity %s --replace.",
            *(path, side, side),
        )
    ours = np.array([features.rt_s[position] for _, position in joined])
    theirs = np.array([record.rt for record, _ in joined])
    finding = unit_from_pairs(ours, theirs, "")
    too_late = unit_from_pairs(ours / 60, theirs, "")
    if finding and finding.unit == "min":
        log.warning(
            "The spectra's times are 60 times the table's. Load it again with --rt-unit min --replace."
        )
    elif too_late and too_late.unit == "s":
        log.warning("The table's times are 60 times the spectra's. Load it again with --rt-unit s --replace.")
