"""Labels that programs give to features, such as M255T600 or Cluster_0012. They name no compound."""

import re
from collections.abc import Sequence

_VOCABULARY = (
    "mz rt ft min sec pos neg positive negative feature features feat peak cluster compound comp cpd id "
    "row scan var variable metabolite met unknown unk hilic rp rplc esi da mass no nr ion signal bucket "
    "group ms mzrt"
)
_WORDS = frozenset(_VOCABULARY.split())
_LETTERS = frozenset("fmnpstvxz")
_STEM_AND_NUMBER = re.compile(r"(\D{1,20})(\d+)")
_ACCESSION = re.compile(r"(?:HMDB|CHEBI|CHEMBL|CID|LM[A-Z]{2}|DB|DTXSID|FDB)\W?|C|.*#", re.IGNORECASE)


def is_label(name: str, *, surely: bool = False) -> bool:
    """Whether a name is only numbers among words such as feature, m/z or pos.

    Args:
        name: A cell of a column of names.
        surely: It must hold an m/z or a word, and so cannot be a drug's code such as T0901317.
    """
    digits = sum(map(str.isdigit, name))
    words = set(re.findall(r"[^\W\d_]+", re.sub(r"c18", "", name.lower())))
    if not digits or not words or ":" in name.replace("mz:", "").replace("rt:", ""):
        return False
    if surely and not (max(map(len, words)) > 3 or re.search(r"\d\.\d\d|M\d+T\d", name)):
        return False
    # T3 and S1P are compounds, and F012 is none.
    return words <= _WORDS | _LETTERS and (digits >= 3 or bool(words & _WORDS))


def are_labels(names: Sequence[str], *, counted: bool) -> bool:
    """Whether a whole column labels its rows.

    Args:
        names: Its cells.
        counted: Any one word with a running number is a label too, as in a feature table.
    """
    present = [name for name in names if name]
    if all(map(is_label, present)):
        return True
    if not counted or len(set(present)) < max(len(names), 3):
        return False
    # Such as QE255.2330_600: one prefix, then an m/z.
    if len({re.split(r"\d", name)[0] for name in names}) > 1:
        return False
    if all(re.fullmatch(r"\D{1,20}\d{2,4}\.\d{2,}.*", name) for name in names):
        return True
    parts = [found for name in names if (found := _STEM_AND_NUMBER.fullmatch(name))]
    if len(parts) < len(names) or _ACCESSION.fullmatch(parts[0][1]):
        return False
    numbers = [int(found[2]) for found in parts]
    return (
        len(names) >= 20 or sorted(numbers) == list(range(1, len(names) + 1)) or parts[0][2].startswith("0")
    )
