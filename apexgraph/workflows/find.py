"""Finding features across all of a lab's studies."""

from __future__ import annotations

import logging
from itertools import islice
from os import PathLike
from typing import TYPE_CHECKING

import pandas as pd

from apexgraph.chemistry.formula import parse_formula
from apexgraph.errors import InputError
from apexgraph.graph.answers import catch_up
from apexgraph.graph.connection import Graph
from apexgraph.importers.spectra.files import read_spectrum_file
from apexgraph.lab import search
from apexgraph.lab.features import FeatureId, find_features, spectra_by_key
from apexgraph.lab.recurring import recurring_groups
from apexgraph.lab.settings import HITS_SHOWN, MIN_STUDIES, UNKNOWNS_SHOWN, Criteria
from apexgraph.models import FilePath, Polarity, Spectrum
from apexgraph.networks.limits import check_range

if TYPE_CHECKING:
    import matchms

log = logging.getLogger(__name__)

MAX_ROWS = 10_000_000


def find(
    graph: Graph,
    *,
    mz: float | None = None,
    formula: str | None = None,
    name: str | None = None,
    spectrum: FilePath | matchms.Spectrum | None = None,
    like: tuple[str, FeatureId] | None = None,
    polarity: Polarity | None = None,
    ppm: float = Criteria.ppm,
    min_cosine: float = Criteria.min_cosine,
    min_matches: int = Criteria.min_matches,
    tolerance_da: float = Criteria.tolerance_da,
    limit: int = HITS_SHOWN,
) -> pd.DataFrame:
    """The features of all studies with an m/z, a formula, a part of a name, or a similar spectrum.

    Args:
        graph: The lab's graph.
        mz: Features near this m/z.
        formula: Those whose answer has this formula.
        name: Those with this text in their name or identity, or with this InChIKey or first block of one.
        spectrum: Those that match a spectrum of an MGF or MSP file, or a matchms Spectrum.
        like: Those that match the spectrum of one feature, given as its study and id.
        polarity: Only this ion mode.
        ppm: How far two m/z values may differ.
        min_cosine: The lowest cosine of matching spectra.
        min_matches: The fewest peaks that matching spectra share.
        tolerance_da: How far two fragments' m/z may differ.
        limit: The most rows.
    """
    if sum(value is not None for value in (mz, formula, name, spectrum, like)) != 1:
        raise InputError("Give one of --mz, --formula, --name, --spectrum, --like and --recurring")
    criteria = Criteria(ppm, min_cosine, min_matches, tolerance_da)
    check_range("--limit", limit, 1, MAX_ROWS)
    catch_up(graph)
    if mz is not None:
        check_range("--mz", mz, 1, 100_000)
        table = search.by_mz(graph, mz, ppm, polarity, limit + 1)
    elif formula is not None:
        table = search.by_formula(graph, str(parse_formula(formula)), polarity, limit + 1)
    elif name is not None:
        if not name.strip():
            raise InputError("--name is empty", hint="Give a part of the name.")
        table = search.by_name(graph, name.strip(), polarity, limit + 1)
    else:
        wanted = [_spectrum_of(graph, *like)] if like else _spectra_in(spectrum, polarity)
        table = search.by_spectra(graph, wanted, criteria, limit + 1)
    if table.empty:
        log.info("No study has such a feature.")
    return _first(table, limit)


def recurring_unknowns(
    graph: Graph,
    *,
    min_studies: int = MIN_STUDIES,
    polarity: Polarity | None = None,
    limit: int = UNKNOWNS_SHOWN,
) -> pd.DataFrame:
    """Nameless compounds that `link` found in several studies, the most widespread first.

    Args:
        graph: The lab's graph.
        min_studies: In at least so many studies.
        polarity: Only this ion mode.
        limit: The most rows.
    """
    check_range("--min-studies", min_studies, 2, MAX_ROWS)
    check_range("--limit", limit, 1, MAX_ROWS)
    catch_up(graph)
    groups = list(islice(recurring_groups(graph, min_studies, polarity), limit + 1))
    hits = [
        group | {"features": ";".join(group["features"]), "evidence": ";".join(sorted(group["evidence"]))}
        for group in sorted(groups[:limit], key=lambda group: -group["studies"]) + groups[limit:]
    ]
    if not hits:
        log.info("No unknown is linked across %d studies. `apexgraph link` draws the links.", min_studies)
    table = search.hits_table(graph, hits, studies="int", evidence="str", features="str")
    return _first(table.drop(columns=["name", "source"]), limit)


def _first(table: pd.DataFrame, limit: int) -> pd.DataFrame:
    if len(table) > limit:
        log.warning("There are more than these %s. Raise --limit to see them.", f"{limit:,}")
    return table.head(limit)


def _spectrum_of(graph: Graph, study: str, feature_id: FeatureId) -> search.Wanted:
    [feature] = find_features(graph, study, [str(feature_id)])
    spectrum = spectra_by_key(graph, [feature["key"]]).get(feature["key"])
    if spectrum is None:
        raise InputError(f"Feature {feature_id!r} has no spectrum", hint=f"Try --mz {feature['mz']:.4f}.")
    # A file may round a precursor's m/z, which the feature table has in full.
    spectrum.precursor_mz = feature["mz"]
    return search.Wanted(f"{study}/{feature_id}", spectrum, feature["polarity"], feature["key"])


def _spectra_in(source: FilePath | matchms.Spectrum, polarity: Polarity | None) -> list[search.Wanted]:
    if isinstance(source, str | PathLike):
        return _spectra_in_file(source, polarity)
    if not source.get("precursor_mz"):
        raise InputError("The spectrum has no precursor_mz")
    mode = source.get("ionmode") if source.get("ionmode") in ("positive", "negative") else None
    peaks = Spectrum(0, float(source.get("precursor_mz")), source.peaks.mz, source.peaks.intensities)
    return [search.Wanted(source.get("compound_name") or "spectrum", peaks, polarity or mode)]


def _spectra_in_file(path: FilePath, polarity: Polarity | None) -> list[search.Wanted]:
    records = [record for record in read_spectrum_file(path).records if not record.is_ms1]
    wanted = [
        search.Wanted(
            record.name or record.get("title", "featureid", "scans") or f"line {record.line}",
            Spectrum(0, record.precursor_mz, record.mz, record.intensities),
            polarity or record.polarity,
        )
        for record in records
        if record.precursor_mz > 0 and len(record.mz)
    ]
    if not wanted:
        raise InputError(
            "no MS2 spectrum has both a precursor and peaks", path=path, hint="Add a PEPMASS line."
        )
    if len(wanted) < len(records):
        log.warning("Skipped %d spectra with no precursor or no peaks.", len(records) - len(wanted))
    return wanted
