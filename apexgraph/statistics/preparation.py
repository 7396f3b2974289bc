"""From a study's intensities to normalised ones, each polarity by itself."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from apexgraph.errors import InputError
from apexgraph.models import FeatureTable, Floats, Integers, Polarity
from apexgraph.statistics import normalisation
from apexgraph.statistics.design import Mask, Sample, detected_only, have_role, were_measured
from apexgraph.statistics.settings import Normalisation

_FAR_FROM_USUAL = 5


@dataclass
class Prepared:
    """Normalised intensities, and what the QCs say of each feature."""

    intensities: Floats  # NaN where not detected
    rsd: Floats
    has_qcs: Mask  # whether the feature's polarity has enough QCs to judge it
    notes: list[str] = field(default_factory=list)

    def unreliable(self, max_rsd: float) -> Mask:
        return np.asarray(self.has_qcs & ~(self.rsd < max_rsd) & np.isfinite(max_rsd))


def by_polarity(table: FeatureTable) -> Iterator[tuple[Polarity, Integers]]:
    polarities = np.array(table.polarity)
    for polarity in sorted(set(table.polarity), reverse=True):
        yield polarity, np.flatnonzero(polarities == polarity)


def prepare(
    table: FeatureTable,
    samples: Sequence[Sample],
    method: Normalisation = "pqn",
    standards: Sequence[int] = (),
    *,
    correct_batches: bool = False,
    background: Mask | None = None,
) -> Prepared:
    assert table.intensities is not None  # the workflows refuse a study without them
    prepared = Prepared(
        detected_only(table.intensities), np.full(len(table), np.nan), np.zeros(len(table), dtype=bool)
    )
    if (table.intensities < 0).any():
        prepared.notes.append(
            "Negative intensities count as missing. If the table is logged or scaled, load a raw one."
        )
    for polarity, rows in by_polarity(table):
        values = prepared.intensities[rows]
        notes: list[str] = []
        if method != "none":
            own_standards = np.flatnonzero(np.isin(rows, standards))
            # What the blanks hold does not dilute with a sample.
            diluting = values if background is None or len(own_standards) else values[~background[rows]]
            values /= _factors(diluting, samples, method, own_standards, notes)
        qcs = have_role(samples, "qc") & were_measured(values)
        if correct_batches:
            _check_batches(samples, qcs, were_measured(values))
            values = normalisation.batch_corrected(values, samples)
            notes.append("The QCs set the batch correction, so their RSD looks better than it is.")
        if qcs.sum() >= normalisation.FEWEST_QCS:
            prepared.rsd[rows], prepared.has_qcs[rows] = normalisation.qc_rsd(values[:, qcs]), True
        else:
            notes.append(f"Left out the QC filter: it needs 3 QC samples, and found {qcs.sum()}.")
        prepared.intensities[rows] = values
        where = "" if len(rows) == len(table) else f"In {polarity} mode: "
        prepared.notes += [where + note for note in notes]
    return prepared


def _factors(
    values: Floats, samples: Sequence[Sample], method: Normalisation, standards: Integers, notes: list[str]
) -> Floats:
    matters = were_measured(values) & ~have_role(samples, "blank")
    if len(standards):
        factors = normalisation.standard_factors(values, standards, samples)
        if (lacking := np.isnan(factors) & matters).any():
            notes.append(f"Left out {_names(samples, lacking)}: no internal standard was detected there.")
    else:
        if method == "standards":
            notes.append("No internal standard was found, so the probabilistic quotient was used.")
        quotients = normalisation.quotient_factors(values, samples)
        if quotients is None:
            notes.append("Left out normalisation: too few features are common to the samples.")
            return np.ones(len(samples))
        factors = quotients
    if (odd := matters & (np.abs(np.log(factors)) > np.log(_FAR_FROM_USUAL))).any():
        notes.append(
            f"Check {_names(samples, odd)}: over {_FAR_FROM_USUAL} times weaker or stronger than usual."
        )
    return factors


def _check_batches(samples: Sequence[Sample], qcs: Mask, measured: Mask) -> None:
    batches = {
        sample.batch
        for sample, used in zip(samples, measured, strict=True)
        if used and sample.role == "sample"
    }
    if None in batches:
        raise InputError("not every sample has a batch", hint="Load a sample sheet with a batch column.")
    for batch in sorted(filter(None, batches)):
        if sum(samples[column].batch == batch for column in np.flatnonzero(qcs).tolist()) < 2:
            raise InputError(
                f"batch {batch!r} has fewer than 2 QC samples", hint="Leave out --correct-batches."
            )


def _names(samples: Sequence[Sample], which: Mask) -> str:
    names = [samples[column].name for column in np.flatnonzero(which).tolist()]
    return ", ".join(names[:5]) + (f" and {len(names) - 5} more" if len(names) > 5 else "")
