"""apexgraph's own tables, loaded again. Only what was a seed is one, or a guess would become a fact."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

from apexgraph.importers.seeds.claim import Claim
from apexgraph.importers.seeds.headings import FoundColumns
from apexgraph.importers.text.table import Table, column_key, read_rows
from apexgraph.models import SEED_CONFIDENCE

_OF_SEEDS = {"person", "software", "lab"}
_OF_METHODS = {"propagation", "assignment", "identification", "lipid", "consensus"}
_OWN_COLUMNS = ("seed_id", "hops", "name_confidence", "identity_confidence", "p_adjusted")
_OWN_NAMES = ("name", "identity", "chemicalname")
_GUESSES = (
    "answers that apexgraph computed, which are no evidence for themselves; to vouch for one, set its "
    "`source` to person"
)


@dataclass(frozen=True)
class _Answer:
    """The cells of a row that tell where its name and formula came from. None is an absent column."""

    source: str | None
    flags: list[str] | None
    hops: str | None
    seed_id: str | None
    q_value: str | None
    identity: str | None
    confidence: float | None


def as_own_results(table: Table, group: FoundColumns, claims: Mapping[int, Claim]) -> list[Claim]:
    """The claims of a table; if it is one of apexgraph's own, with only what was given as a seed.

    Args:
        table: Any table.
        group: The columns that the claims were read from.
        claims: By their row.
    """
    answers = _answers(table) if claims else None
    if answers is None:
        return list(claims.values())
    if group.name is not None and table.keys[group.name] not in _OWN_NAMES:
        # A column that a person added. Our formula and structure beside it are still guesses.
        ours = group.formula == table.find("formula")
        return [
            replace(_without_structure(claim), formula="", adduct="") if ours else _without_structure(claim)
            for claim in claims.values()
            if claim.name
        ]
    return [_as_given(claim, answers[row]) for row, claim in claims.items()]


def _as_given(claim: Claim, answer: _Answer) -> Claim:
    flags, source = answer.flags or [], (answer.source or "").lower()
    if not (
        source in _OF_SEEDS or (answer.source is None and ("seed" in flags or answer.hops in ("0", "0.0")))
    ):
        return replace(claim, refusal=_GUESSES)
    by_hand = source == "person" or (answer.source is None and "confirmed" in flags)
    claim = replace(claim, software=not by_hand, from_lab=source == "lab", vetted=True, score=math.nan)
    claim.flags = tuple(flag for flag in flags if flag in ("mass_only", "ambiguous"))
    if answer.flags is not None and "seed" not in flags:  # a person has set the source
        return claim if answer.identity in (None, claim.name) else _without_structure(claim)
    if answer.seed_id:  # a seed with only a formula is named after a relative
        claim.name = ""
    if _has_guessed_formula(claim, answer):
        claim = replace(claim, formula="", adduct="")
    return claim if claim.name and answer.identity in (None, claim.name) else _without_structure(claim)


def _has_guessed_formula(claim: Claim, answer: _Answer) -> bool:
    """Tables of the first release show a method's formula beside a seed that had only a name."""
    if not claim.name or answer.identity is not None:
        return False
    if answer.q_value:
        return True
    if answer.confidence is None:
        return False
    # A disputed formula of a library looks the same as a guess, and is dropped with it.
    kind = "mass_only" if "mass_only" in claim.flags else "software" if claim.software else "person"
    return not answer.confidence >= SEED_CONFIDENCE[kind]


def _without_structure(claim: Claim) -> Claim:
    return replace(claim, structures=(), inchikey="", compound_class="")


def _answers(table: Table) -> list[_Answer] | None:
    if table.find("SMF_ID") is not None:
        return _mztab_answers(table) if table.find("opt_global_feature_id") is not None else None
    sources = {text.lower() for text in table.texts(table.find("source"))} - {""}
    by_source = sources <= _OF_SEEDS | _OF_METHODS and bool(sources & _OF_METHODS)
    by_columns = any(table.find(name) is not None for name in _OWN_COLUMNS) or all(
        table.find(name) is not None for name in ("error_ppm", "confidence", "q_value")
    )
    if not (by_source or (by_columns and table.find("feature_id") is not None)):
        return None
    names = ("source", "flags", "hops", "seed_id", "q_value", "identity")
    columns = {name: table.texts(at) for name in names if (at := table.find(name)) is not None}
    sure = None if (at := table.find("confidence")) is None else table.numbers(at, strict=False)
    return [
        _answer(
            {name: texts[row] for name, texts in columns.items()}, None if sure is None else float(sure[row])
        )
        for row in range(len(table))
    ]


def _mztab_answers(table: Table) -> list[_Answer] | None:
    """Our own columns are in the section of molecules, of which the feature table has only the names."""
    rows = [cells for _, cells in read_rows(table.path) if cells[0] in ("SMH", "SML")]
    keys = [column_key(heading).removeprefix("optglobal") for heading in rows[0]] if rows else []
    if "seedid" not in keys:
        return None
    by_feature = {}
    for cells in rows[1:]:
        row = {key: "" if cell == "null" else cell for key, cell in zip(keys, cells, strict=False)}
        row |= {"seed_id": row["seedid"], "q_value": row.get("qvalue", "")}
        value = "" if "identityconfidence" in keys else row.get("bestidconfidencevalue", "")
        by_feature[row.get("featureid")] = _answer(
            row, float(value) if value.replace(".", "", 1).isdigit() else None
        )
    unseeded = _answer({}, None)  # a molecule's other ions only inherit from it
    return [by_feature.get(id_, unseeded) for id_ in table.raw(table.require("opt_global_feature_id"))]


def _answer(cells: Mapping[str, str], confidence: float | None) -> _Answer:
    flags = [flag.strip() for flag in cells["flags"].split(";")] if "flags" in cells else None
    others = (cells.get(name) for name in ("hops", "seed_id", "q_value", "identity"))
    hops, seed_id, q_value, identity = others
    return _Answer(cells.get("source"), flags, hops, seed_id, q_value, identity, confidence)
