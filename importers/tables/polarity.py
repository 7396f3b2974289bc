"""The ion mode of each feature, from the best evidence that the files hold."""

import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from apexgraph.chemistry.adducts import Adduct, parse_adduct
from apexgraph.errors import InputError
from apexgraph.importers.text.table import Table
from apexgraph.models import Polarity

log = logging.getLogger(__name__)

_CLEAR_SHARE = 0.8
_BRACKETED_ION = re.compile(r"\[\d?M[^\[\]]*\]\d?[+-]*")
_WORDS: dict[str, Polarity] = {
    **dict.fromkeys(
        ["positive", "pos", "p", "+", "1", "+1", "1+", "1.0", "+ve", "pi", "pim", "cation"], "positive"
    ),
    **dict.fromkeys(
        ["negative", "neg", "n", "-", "-1", "1-", "-1.0", "-ve", "ni", "nim", "anion"], "negative"
    ),
}
_SPELT_OUT = re.compile(r"(pos|neg)(?:[ia]ti(?:v[eoa]?|f))?(?:ion|mode|scan|esi|early|late)*(?![a-z])")
_SOURCE = r"(?:[hn]?esi?|nsi|apci|appi|maldi|ms|ion|hilic|rp(?:lc)?|c18|c8|lc|lcms)"
_SIGNED = re.compile(
    rf"(?:.*{_SOURCE}[_:]?)?[(\[]([+-])(?:ve)?[)\]].*|.*{_SOURCE}[_:]?([+-])(?:ve)?|([+-])(?:ve)?{_SOURCE}.*"
)
# Bacteria, tumours and patients are positive or negative too.
_BIOLOGY = re.compile(
    r"(?<![a-z])(?:gram|triple|double|false|true|sero|er|pr|her2|hiv|hpv|hbv|hcv|covid(?:19)?|cd\d+|gfp|pcr)"
    r"[ _.-]?(?:pos|neg)[a-z]*",
    re.IGNORECASE,
)
_IN_A_NAME = re.compile(
    r"(?:(?<![a-z])(?:pos|neg)(?:itive|ative|[ai])?|(?:Pos|Neg)(?:itive|ative|[ai])?|(?<![A-Z])(?:POS|NEG)(?:ITIVE|ATIVE)?)"
    r"(?![a-z])(?![ _-]?(?i:c(?:on)?tr))"
)


class Clue(NamedTuple):
    side: Polarity | None
    reason: str
    is_guess: bool = False  # a name may mean something else


@dataclass(frozen=True)
class RowPolarities:
    """The mode that each row shows, if any."""

    sides: list[Polarity | None]
    reason: str
    is_stated: bool = False

    @property
    def is_mixed(self) -> bool:
        """A stray adduct among a few annotations is a slip; one in a full column is that feature's mode."""
        has_both = len(set(self.sides) - {None}) == 2
        return has_both and (self.is_stated or all(self.sides) or clear_majority(self.sides) is None)

    def filled(self, given: Polarity | None, otherwise: Polarity | None) -> list[Polarity | None]:
        if self.is_mixed:
            return [side or given for side in self.sides]
        return [given or clear_majority(self.sides) or otherwise] * len(self.sides)


@dataclass(frozen=True)
class PolarityFinding:
    by_feature: list[Polarity]
    reason: str
    assumed: bool = False

    def note(self) -> str:
        counts = Counter(self.by_feature)
        mixed = " and ".join(f"{count:,} {side}" for side, count in counts.most_common())
        return f"Polarity: {mixed if len(counts) > 1 else self.by_feature[0]} ({self.reason})."


@lru_cache(maxsize=256)
def polarity_of_word(text: str) -> Polarity | None:
    """The mode in a cell such as `neg`, `ESI (-)`, `RP_neg` or `Positive ion mode`."""
    spaced = text.lower().replace("−", "-").replace("–", "-")
    word = spaced.replace(" ", "").removesuffix("mode")
    if word in _WORDS or not word:
        return _WORDS.get(word)
    if spelt := set(_SPELT_OUT.findall(spaced)):
        return _WORDS[spelt.pop()] if len(spelt) == 1 else None
    signed = None if "+" in word and re.search(r"/-|-\)?/|-\)", word) else _SIGNED.fullmatch(word)
    return _WORDS[signed[signed.lastindex or 0]] if signed else None


def adducts_in(text: str) -> list[Adduct]:
    """The adducts in a cell such as `M+H, M+Na` or `[M+Na]+ 70.968 [M+H]+ 87.988`."""
    for parts in ([text], _BRACKETED_ION.findall(text) or re.split(r"[,;|]", text)):
        if adducts := [adduct for part in parts if (adduct := try_adduct(part))]:
            return adducts
    return []


def try_adduct(text: str) -> Adduct | None:
    try:
        return parse_adduct(text) if text else None
    except InputError:
        return None


def clear_majority(votes: Iterable[Polarity | None]) -> Polarity | None:
    counts = Counter(vote for vote in votes if vote)
    return next((side for side, count in counts.items() if count >= _CLEAR_SHARE * counts.total()), None)


def polarity_in_names(names: Sequence[str]) -> Polarity | None:
    """The mode that nearly all of these sample or file names state, as in QC_neg_01."""
    found = [{word[:3].lower() for word in _IN_A_NAME.findall(_BIOLOGY.sub("", name))} for name in names]
    stated = set().union(*found)
    if len(stated) != 1 or sum(map(bool, found)) < _CLEAR_SHARE * len(names):
        return None
    return _WORDS[stated.pop()]


def settle_polarity(
    table: Table, shown_by_rows: RowPolarities, given: Polarity | None, clues: Iterator[Clue]
) -> PolarityFinding:
    """The table's own word, the user's, or else the first of the `clues` that tells anything."""
    rows, reason = shown_by_rows.sides, shown_by_rows.reason
    shown = clear_majority(rows)
    if shown_by_rows.is_mixed:
        if given is None and not all(rows):
            cause = "the table has ions of both polarities, and this row shows neither"
            hint = "Add a polarity column, or give --polarity for the rows that show none."
            raise table.error(cause, rows.index(None), hint=hint)
        return PolarityFinding([side or given or "positive" for side in rows], reason)
    if given:
        if shown and shown != given:
            log.warning("%s shows %s ions, but --polarity %s holds.", table.path, shown, given)
        return PolarityFinding([given] * len(rows), "as --polarity says")
    if shown:
        return PolarityFinding([shown] * len(rows), reason)
    for side, why, is_guess in clues:
        if side and is_guess:
            log.warning(
                "%s: the polarity is taken to be %s %s. If that is not the ion mode, every formula will be "
                "wrong: load it again with --polarity %s --replace.",
                *(table.path, side, why, "negative" if side == "positive" else "positive"),
            )
        if side:
            return PolarityFinding([side] * len(rows), why)
    log.warning(
        "%s does not show its polarity, so POSITIVE IS ASSUMED. If the ions are negative, every formula "
        "will be wrong: load it again with --polarity negative --replace.",
        table.path,
    )
    return PolarityFinding(["positive"] * len(rows), "assumed", assumed=True)
