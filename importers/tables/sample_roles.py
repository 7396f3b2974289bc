"""Which injections are blanks and QCs, in the words that sequences and sample sheets use."""

import re

from apexgraph.importers.tables.descriptions import words_of
from apexgraph.importers.text.table import column_key
from apexgraph.statistics.design import Role

_BLANK = re.compile(r"(?:blanks?|blks?|blnk|blanco|blanc|leerwert)\b|\bblank(?!et)")
_QC = re.compile(r"\b(?:[a-z]{0,2}|pool(?:ed)?)qcs?(?:pool(?:ed)?|samples?)?\b|quality ?control")
_POOL = re.compile(
    r"(?:(?:study|total|sample|batch) ?)?pool(?:ed|s)?(?: ?(?:samples?|plasma|serum|urine))?[ \d]*"
)
_SAMPLE = re.compile(
    r"(?:study|biological|bio|real|test|experimental)?samples?|"
    r"subjects?|unknowns?|unk|analyte|study|spl|specimen|"
)
# As a type these are blanks. As a group, a solvent or a "blank control" is the untreated one.
_BLANK_TYPES = re.compile(r"solvent|solv|wash|mobilephase|[empr]?b|bl|bk")
_UNTREATED = re.compile(r"\b(?:control|ctrl|group|serum|vehicle|lipo\w*|nano\w*|gel)\b")
_NO_STUDY_SAMPLE = re.compile(
    r"\b(?:stds?|standards?|cal|calibra\w+|sst|suitability|conditioning|equilibration|"
    r"reference|nist|srm|ltr)\b"
)


def role_of_type(text: str) -> Role | None:
    """The role that a sample type such as `Matrix blank` or `QC_low` means, or None if it is unknown."""
    words, key = words_of(text), column_key(text)
    if _BLANK.search(words) or _BLANK_TYPES.fullmatch(key):
        return "blank"
    if _QC.search(words) or _POOL.fullmatch(words) or re.fullmatch(r"qc[a-z]{1,4}\d*", key):
        return "qc"
    return "sample" if _SAMPLE.fullmatch(key) else None


def role_of_group(text: str) -> Role | None:
    """As `role_of_type`, but only where the words cannot be a treatment's name."""
    role, words = role_of_type(text), words_of(text)
    is_doubtful = role == "blank" and (not _BLANK.search(words) or _UNTREATED.search(words))
    return None if is_doubtful else role


def mentions_blank_or_qc(text: str) -> bool:
    return bool(_BLANK.search(words_of(text)) or _QC.search(words_of(text)))


def is_no_study_sample(text: str) -> bool:
    """A standard or a test of the system, which is neither a blank nor a QC and belongs in no group."""
    return bool(_NO_STUDY_SAMPLE.search(words_of(text)))
