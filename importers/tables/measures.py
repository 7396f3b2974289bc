"""Tables with several measures of each sample, such as `s1 Area` and `s1 RT`, or `Area[s1]` and `Rt[s1]`."""

import re
import warnings

import numpy as np

from apexgraph.importers.tables.descriptions import descriptions
from apexgraph.importers.text.table import Table, column_key

_INTENSITIES = ("area", "totalarea", "totalareams1", "intensity", "abundance", "raw", "height", "maxheight")
_TIMES = ("rt", "retentiontime", "bestretentiontime", "toprt", "obsrt")
_MEASURE = (
    r"(?P<measure>(?:total[ ._]|max[ ._]|normali[sz]ed[ ._]|norm)?(?:area(?:[ ._]MS1)?|height)|"
    r"intensity|abundance|"
    r"raw|normali[sz]ed|(?:best[ ._])?retention[ ._]time|(?:top|obs)?rt|(?:obs)?m/?z|mass|background|fwhm|"
    r"s/?n|score|(?:start|end)[ ._]time|mass[ ._]error[ ._]ppm|peak[ ._]rank|grade)"
)
_FORMS = (
    re.compile(rf"(?P<sample>.+?)(?:[ _:]+|[ _:]*[(\[]|\.(?!raw$)){_MEASURE}[)\]]?", re.IGNORECASE),
    re.compile(rf"{_MEASURE}\[(?P<sample>.+)\]", re.IGNORECASE),
    re.compile(rf"\[?{_MEASURE}\]?[ ._:]+(?P<sample>.+)", re.IGNORECASE),
)


def measured_samples(table: Table, free: list[int]) -> dict[int, str]:
    """The columns of the best measure of intensity, by the sample's name."""
    measures = _measures(table, free)
    return next((measures[name] for name in _INTENSITIES if name in measures), {})


def with_median_time(table: Table) -> Table | None:
    """The table with one more column: the median of the samples' own retention times."""
    measures = _measures(table, list(range(len(table.header))))
    columns = next((measures[name] for name in _TIMES if name in measures), None)
    if columns is None:
        return None
    times = np.array([table.numbers(column, strict=False) for column in columns])
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # a feature seen in no sample
        medians = np.nanmedian(np.where(times > 0, times, np.nan), axis=0)
    return table.with_columns({"median of the retention times": table.written(medians)})


def _measures(table: Table, free: list[int]) -> dict[str, dict[int, str]]:
    """Each measure's columns, if the same samples have an intensity and at least one measure more."""
    for form in _FORMS:
        matches = {column: match for column in free if (match := form.fullmatch(table.header[column]))}
        summaries = descriptions([match["sample"] for match in matches.values()])
        measures: dict[str, dict[int, str]] = {}
        for index, (column, match) in enumerate(matches.items()):
            if index not in summaries:
                measures.setdefault(column_key(match["measure"]), {})[column] = match["sample"]
        samples = next((set(measures[name].values()) for name in _INTENSITIES if name in measures), None)
        alike = {name: columns for name, columns in measures.items() if set(columns.values()) == samples}
        if len(alike) > 1:
            return alike
    return {}
