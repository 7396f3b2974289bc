"""Which columns of a feature table are samples, as against metadata and summaries."""

import re
from collections import Counter
from collections.abc import Collection

import numpy as np

from apexgraph.errors import InputError
from apexgraph.importers.tables.formats import TableFormat
from apexgraph.importers.text.numbers import is_missing, is_number
from apexgraph.importers.text.table import Table, column_key

_COMMON_PATTERNS = (
    r"(.+?)(?: filtered)?[ ._]Peak[ ._]area",
    r"(.+?)(?: filtered)?[ ._]Peak[ ._]height",
    r"datafile:(.+):area",
    r"datafile:(.+):height",
)
_BLOCK_LABELS = "Raw abundance|Normalised abundance|Normalized abundance"  # Progenesis QI's
_RAW_FILE = re.compile(r"\.(mzml|mzxml|mzdata|raw|d|wiff2?|cdf|abf|lcd)\b", re.IGNORECASE)
# These words make a heading a statistic, whatever group it names.
_STATISTIC = re.compile(
    r"\b(mean|average|avg|median|st ?dev|std ?(dev|err)|rsd|variance|[pq] ?(val|values?|adj)|fdr|fold|"
    r"foldchange|log ?\d* ?fc|scores?|vip|anova|t ?stat|t ?test|similarity|sirius|vs|(max|min) intensity)\b"
)
# These do so only beside a statistic of the same group, or alone: SD is also a strain of rat.
_SHORT_STATISTIC = re.compile(r"\b(sd|se|sem|std|cv|fc|ratio|error|n|count|missing|max|min|sum|mz|rt)\b")
# A heading that is made of these words alone describes the feature: "Peak width", "rt_left_base".
_DESCRIPTION = re.compile(
    r"(?:mz|rt|rtime|ri|retention|time|mass|masses|mw|m(?=h|meas|$)|molecular|weight|neutral|exact|mono|monoisotopic|"
    r"min|max|minimum|maximum|med|sum|total|range|start|end|left|right|base|apex|width|fwhm|delta|diff|dev|"
    r"ppm|mda|da|(?<=rt)s|(?<=time)s|sec|seconds|minutes|"
    r"in|of|by|per|to|n|num|number|no|counts?|size|id|ids|index|idx|rank|row|"
    r"peaks?|features?|groups?|pcgroup|cluster|component|network|annotation|correlation|identified|partners|"
    r"charges?|z|ccs|k0|1k0|drift|ion|mobility|unit|snr?|signal|noise|quality|purity|cv|percent|pct|fill|"
    r"intensity|intensities|abundance|area|height|into|intb|intf|maxo|maxf|norm|normali[sz]ed|"
    r"msi|level|confidence|ms[12n]?|msms|scans?|isotopes?|isotopic|distribution|adducts?|parent|precursor|"
    r"calc|calculated|theoretical|theor|reference|ref|expected|observed|measured|library|match|matched|"
    r"detected|detections?|present|presence|occurrence|missing|values?|fraction|frequency|flags?|tags?|all|"
    r"pubchem|cid|chebi|kegg|cas|hmdb|chemspider|taxid|database|version|reliability|"
    r"log[pd]|dbe|rdbe?|kmd|defect|kendrick|polarity|mode|checked|shared|name|chromatographic|highest|lowest|"
    r"δ|m?sigma|meas|mob|å2?|aq|int|error|d?ratio|rate|rating|status|"
    r"identifications|best|auto|verify|comment|[pq](?=val|adj)|adj|adjusted|std(?=dev|err)|err|samples)+"
)
_CONTROLS = re.compile(r"\b(qcs?|blanks?|pool(ed)?|samples?|percent|pct)\b")


def sample_columns(
    table: Table, layout: TableFormat, taken: Collection[int | None], pattern: str | None = None
) -> dict[int, str]:
    """The sample's name for each column of intensities. `taken` are the columns that have another job."""
    free = [column for column in range(len(table.header)) if column not in taken]
    if pattern is not None:
        return _chosen(table, free, pattern)
    for heading in layout.sample_patterns or _COMMON_PATTERNS:
        matches = {column: re.fullmatch(heading, table.header[column], re.IGNORECASE) for column in free}
        found = {column: match[1] for column, match in matches.items() if match}
        summaries = _descriptions(list(found.values()))
        if found := dict(item for index, item in enumerate(found.items()) if index not in summaries):
            return found
    if layout.sample_patterns:
        return {}
    if classed := _with_a_class(table):
        return {column: table.header[column] for column in classed}
    ends = [column for name in layout.samples_after.split("|") if (column := table.find(name)) is not None]
    span = _under_label(table, _BLOCK_LABELS) or range(max(ends, default=-1) + 1, len(table.header))
    summaries = _descriptions(table.header) | _class_summaries(table) | _class_counts(table)
    columns = [column for column in free if column in span and column not in summaries]
    numeric = {column for column in columns if table.is_numeric(column)}
    # A sample in which nothing was found is empty, and stands among the others.
    first, last = min(numeric, default=0), max(numeric, default=0)
    return {
        column: table.header[column]
        for column in columns
        if column in numeric or (first < column < last and _is_empty_sample(table, column, numeric))
    }


def _descriptions(headings: list[str]) -> set[int]:
    """The columns whose headings name metadata or a summary."""
    phrases = [_words(heading) for heading in headings]
    summarised = {_without(_STATISTIC, phrase) for phrase in phrases if _STATISTIC.search(phrase)}
    return {
        column
        for column, (heading, phrase) in enumerate(zip(headings, phrases, strict=True))
        if not _RAW_FILE.search(heading)
        and (
            _STATISTIC.search(phrase)
            or _is_made_of_words(phrase.replace(" ", ""))
            or (
                _SHORT_STATISTIC.search(phrase)
                and len(phrase) > 1
                and _without(_CONTROLS, _without(_SHORT_STATISTIC, phrase)) in {"", *summarised}
            )
        )
    }


def _words(heading: str) -> str:
    heading = re.sub(r"\.\.\.\d+$", "", heading)  # R's way to tell repeated headings apart
    return " ".join(
        re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z\d])|(?<=\d)(?=[A-Za-z])", " ", heading))
    ).lower()


def _without(words: re.Pattern[str], phrase: str) -> str:
    return " ".join(words.sub("", phrase).split())


def _is_made_of_words(key: str) -> bool:
    return not key or (key not in ("m", "n") and len(key) < 48 and bool(_DESCRIPTION.fullmatch(key)))


def _is_empty_sample(table: Table, column: int, numeric: set[int]) -> bool:
    """Empty, and named like a neighbour that has numbers."""
    stem = table.keys[column][:2]
    alike = any(table.keys[other][:2] == stem for other in numeric) or "bl" in table.keys[column]
    return alike and not any(table.texts(column))


def _chosen(table: Table, free: list[int], pattern: str) -> dict[int, str]:
    try:
        search = re.compile(pattern, re.IGNORECASE).search
    except re.error as error:
        raise InputError(f"--sample-columns {pattern!r} is not a regular expression: {error}") from None
    chosen = {column: table.header[column] for column in free if search(table.header[column])}
    if not chosen:
        raise table.error(f"no column's name contains {pattern!r}", hint="Change --sample-columns.")
    return chosen


def _under_label(table: Table, labels: str) -> range | None:
    """The columns from a label above the header up to the next label. Blocks repeat the same samples."""
    for label in labels.split("|"):
        for row in table.preamble:
            starts = [column for column, cell in enumerate(row) if cell]
            for start in (column for column in starts if column_key(row[column]) == column_key(label)):
                end = next((column for column in starts if column > start), len(table.header))
                earlier = table.header.index(table.header[start])
                return range(start, min(end, 2 * start - earlier) if earlier < start else end)
    return None


def _with_a_class(table: Table) -> list[int]:
    """MS-DIAL gives each sample a file type in a row above the header, and its summaries none."""
    for row in table.preamble:
        keys = [column_key(cell) for cell in row[: len(table.header)]]
        if "filetype" in keys:
            return [at for at in range(keys.index("filetype") + 1, len(keys)) if not is_missing(row[at])]
    return []


def _class_summaries(table: Table) -> set[int]:
    """Without the rows above its header, MS-DIAL's Average and Stdev show only in naming a class twice."""
    times = Counter(table.header if table.find("Alignment ID") is not None else [])
    return {column for column, heading in enumerate(table.header) if times[heading] > 1}


def _class_counts(table: Table) -> set[int]:
    """After npeaks, XCMS counts the samples of each class that have the peak."""
    start = table.find("npeaks")
    if start is None:
        return set()
    peaks = table.numbers(start, strict=False)
    columns = set()
    for column in range(start + 1, len(table.header)):
        if not all(map(is_number, table.texts(column)[:20])):
            break
        counts = table.numbers(column, strict=False)
        if not np.all((counts == np.round(counts)) & (counts <= peaks)):
            break
        columns.add(column)
    return columns
