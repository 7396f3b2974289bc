"""Telling the user of a study's mass error."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar

from apexgraph.annotation.calibration.fit import Calibration
from apexgraph.models import Polarity

log = logging.getLogger(__name__)

_told: ContextVar[set[str]] = ContextVar("told")


def tell_mass_errors(calibrations: Mapping[Polarity, Calibration]) -> None:
    told = _told.get(set())
    for side, calibration in calibrations.items():
        mode = f"{side.capitalize()} mode: " if len(calibrations) > 1 else ""
        if (line := mode + calibration.describe()) not in told:
            log.log(logging.WARNING if calibration.masses_look_wrong else logging.INFO, "%s", line)
            told.add(line)


@contextmanager
def telling_once() -> Iterator[None]:
    """For several steps that each find the same error."""
    token = _told.set(set())
    try:
        yield
    finally:
        _told.reset(token)
