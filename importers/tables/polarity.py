"""The ion mode of each feature, from the best evidence that the files hold."""

import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from apexgraph.chemistry.adducts import Adduct, parse_adduct
from apexgraph.errors import InputError
from apexgraph.importers.text.table import Table
from apexgraph.models import Polarity

log = logging.getLogger(__name__)

_CLEAR_SHARE = 0.8
_BRACKETED_ION = re.compile(r"\[\d?M[^\[\]]*\]\d?[+-]*")
_WORDS: dict[str, Polarity] = {
    **dict.fromkeys(["positive", "pos", "p", "+", "1", "+1", "esi+", "esipos", "positivescan"], "positive"),
    **dict.fromkeys(["negative", "neg", "n", "-", "-1", "esi-", "esineg", "negativescan"], "negative"),
}
_IN_A_NAME = re.compile(
    r"(?:(?<![a-z])(?:pos|neg)(?:itive|ative|[ai])?|(?:Pos|Neg)(?:itive|ative|[ai])?|(?<![A-Z])(?:POS|NEG)(?:ITIVE|ATIVE)?)"
    r"(?![a-z])(?![ _-]?(?i:c(?:on)?tr))"
)


@dataclass(frozen=True)
class PolarityFinding:
    by_feature: list[Polarity]
    reason: str
    assumed: bool = False

    def note(self) -> str:
        counts = Counter(self.by_feature)
        mixed = " and ".join(f"{count:,} {side}" for side, count in counts.most_common())
        return f"Polarity: {mixed if len(counts) > 1 else self.by_feature[0]} ({self.reason})."


def polarity_of_word(text: str) -> Polarity | None:
    return _WORDS.get(text.lower().replace(" ", "").replace("−", "-").removesuffix("mode"))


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
    found = [{word[:3].lower() for word in _IN_A_NAME.findall(name)} for name in names]
    stated = set().union(*found)
    if len(stated) != 1 or sum(map(bool, found)) < _CLEAR_SHARE * len(names):
        return None
    return _WORDS[stated.pop()]


def settle_polarity(
    table: Table,
    by_column: list[Polarity | None],
    by_adduct: list[Polarity | None],
    given: Polarity | None,
    clues: Iterator[tuple[Polarity | None, str]],
) -> PolarityFinding:
    """The table's own word, the user's, or else the first of the `clues` that tells anything."""
    rows, reason = by_adduct, "from the adducts"
    if any(by_column):
        rows = [column or adduct for column, adduct in zip(by_column, by_adduct, strict=True)]
        reason = "as the table says"
    shown = clear_majority(rows)
    # A stray adduct among a few annotations is a slip; one in a full column is that feature's mode.
    if len(set(rows) - {None}) == 2 and (shown is None or all(rows) or any(by_column)):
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
    for side, why in clues:
        if side:
            return PolarityFinding([side] * len(rows), why)
    log.warning(
        "%s does not show its polarity, so POSITIVE IS ASSUMED. If the ions are negative, every formula "
        "will be wrong: load it again with --polarity negative --replace.",
        table.path,
    )
    return PolarityFinding(["positive"] * len(rows), "assumed", assumed=True)
