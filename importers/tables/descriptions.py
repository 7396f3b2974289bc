"""Columns whose heading, or whose neighbours, show that they describe the feature and are no sample."""

import re

import numpy as np

from apexgraph.importers.tables.formats import find
from apexgraph.importers.text.table import Table

ONE_INTENSITY = (
    "intensity|height|peak height|intensity_cf|area|peak area|abundance|into|maxo|MaxIntensity|"
    "peak intensity|absolute intensity|abs intensity|abs abundance|abund|intens|int|I|"
    "relative intensity|relative abundance"
)
RAW_FILE = re.compile(r"\.(mzml|mzxml|mzdata|raw|d|wiff2?|cdf|abf|lcd)\b", re.IGNORECASE)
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
    r"resolution|resolving|power|(?:rel|relative|abs|absolute)(?=int|abund|area|height)|"
    r"respow|abund|intens|theo|mmu|"
    r"equiv|candidates|calibrated|nominal|nosc|aimod|kmass|kdefect|saturated|asymmetry|tailing|product|"
    r"identifications|best|auto|verify|comment|[pq](?=val|adj)|adj|adjusted|std(?=dev|err)|err|samples)+"
)
_CONTROLS = re.compile(r"\b(qcs?|blanks?|pool(ed)?|samples?|percent|pct)\b")
# Any of these may be a sample's name, but not beside the one intensity of a peak list.
_OF_A_PEAK = re.compile(
    r"i|res|rp|r|rel|relative|baseline|background|bkg|sat|resolution|resolvingpower|sn|snr|noise|"
    r"rel(?:ative)?(?:int|intensity|abund|abundance)"
)
_ELEMENT = re.compile(
    r"(?:n|num|no)?(?:13|15|18|34|37)?(?:[chnopsfkid]|na|cl|br|si)(?:13|15|18|34|37)?(?:count)?"
)
_OF_A_FORMULA = re.compile(r"[hnops](?:to)?[cp](?:ratio)?|ai|xc|gfe|dbe(?:o|c|ai|1)|z|zstar|kmd?(?:ch2)?")
_MOST_ATOMS = 500


def described_columns(table: Table) -> set[int]:
    """The columns that are metadata or a summary, by their heading or by their company."""
    columns = descriptions(table.header) | (counts := element_counts(table))
    if counts or find(table, "formula|molecular formula|MolForm") is not None:
        ratios = (at for at, key in enumerate(table.keys) if _OF_A_FORMULA.fullmatch(key))
        columns |= {at for at in ratios if not (table.numbers(at, strict=False) > _MOST_ATOMS).any()}
    return columns | _peak_properties(table)


def element_counts(table: Table) -> set[int]:
    """Columns such as C, H, O and 13C that hold small whole numbers. Samples A to H have an A and a B."""
    keys = {key.removesuffix("count").lstrip("numo") for key in table.keys}
    if not keys >= {"c", "h"} or {"a", "b"} <= set(table.keys):
        return set()
    headed = (at for at, key in enumerate(table.keys) if _ELEMENT.fullmatch(key))
    values = {at: np.nan_to_num(table.numbers(at, strict=False)) for at in headed}
    counts = {at for at, each in values.items() if np.all((each == each.round()) & (each <= _MOST_ATOMS))}
    return counts if len(counts) >= 3 else set()


def is_peak_list(table: Table) -> bool:
    """One spectrum's peaks, as Xcalibur or DataAnalysis lists them."""
    titles = " ".join(cell for row in table.preamble for cell in row)
    is_timed = any(key.startswith(("rt", "ret")) for key in table.keys)
    return bool(
        re.search(r"SPECTRUM - MS|\b[FI]TMS\b", titles) or (len(_peak_properties(table)) > 1 and not is_timed)
    )


def _peak_properties(table: Table) -> set[int]:
    intensity = find(table, ONE_INTENSITY)
    columns = {at for at, key in enumerate(table.keys) if _OF_A_PEAK.fullmatch(key) and at != intensity}
    is_lettered = {"g", "h"} <= set(table.keys) or "ii" in table.keys  # samples A to R, or I to III
    return set() if intensity is None or is_lettered else {intensity, *columns}


def descriptions(headings: list[str]) -> set[int]:
    """The columns whose headings name metadata or a summary."""
    phrases = [words_of(heading) for heading in headings]
    summarised = {_without(_STATISTIC, phrase) for phrase in phrases if _STATISTIC.search(phrase)}
    return {
        column
        for column, (heading, phrase) in enumerate(zip(headings, phrases, strict=True))
        if not RAW_FILE.search(heading)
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


def words_of(heading: str) -> str:
    heading = re.sub(r"\.\.\.\d+$", "", heading)  # R's way to tell repeated headings apart
    return " ".join(
        re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z\d])|(?<=\d)(?=[A-Za-z])", " ", heading))
    ).lower()


def _without(words: re.Pattern[str], phrase: str) -> str:
    return " ".join(words.sub("", phrase).split())


def _is_made_of_words(key: str) -> bool:
    return not key or (key not in ("m", "n") and len(key) < 48 and bool(_DESCRIPTION.fullmatch(key)))
