"""A person's word on a feature, which outlives every run."""

import getpass
import uuid
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import asdict
from datetime import UTC, datetime
from numbers import Integral
from typing import Any

import pandas as pd

from apexgraph.annotation.answers.curation import STATUSES, Claim, Ion, Verdict, claim_of, typed_claim
from apexgraph.chemistry.formula import parse_formula
from apexgraph.errors import InputError
from apexgraph.graph.answers import revise_answers, update_answers, update_partners
from apexgraph.graph.client import Graph, Row, Transaction
from apexgraph.graph.locks import locked
from apexgraph.graph.studies import find_study
from apexgraph.importers.tables.verdicts import VerdictRow, read_verdicts
from apexgraph.lab.features import FeatureId, find_features
from apexgraph.models import FilePath

_TEXT_LENGTHS = {"--name": 1_000, "--who": 200, "--note": 10_000}
_YES, _NO = ("yes", "y", "x", "true", "1", "1.0"), ("", "no", "n", "false", "0", "0.0")
_SAME_FEATURE_DA = 0.01
_FAULTS_NAMED = 200


def curate(
    graph: Graph,
    features: FeatureId | Sequence[FeatureId],
    verdict: Verdict,
    *,
    study: str,
    name: str | Sequence[str] | None = None,
    formula: str | Sequence[str] | None = None,
    adduct: str | Sequence[str] | None = None,
    who: str | None = None,
    note: str | None = None,
    smiles: str | Sequence[str] | None = None,
    standard: bool = False,
) -> pd.DataFrame:
    """Confirm, correct or reject features' annotations, or withdraw that. Returns their history.

    Args:
        graph: The lab's graph.
        features: One feature's id, or several.
        verdict: `confirm` takes the present answer, and `correct` only what is given. `reject` rules out
            the name or formula given, or else the present ones. `withdraw` takes back all earlier verdicts.
        study: The study's name.
        name: The compound's name: one for all the features, or one for each.
        formula: Its neutral formula, likewise.
        adduct: Its ion, if not a usual one.
        who: Who says so. By default, the login name.
        note: Why, such as the standard that was run.
        smiles: Its structure, as SMILES or InChI.
        standard: A reference standard confirmed it, which makes it level 1.
    """
    _verdict(verdict)
    ids = _ids(features)
    if not ids:
        raise InputError("No feature is named", hint="Give its id, as in the feature table.")
    options = {"--name": name, "--formula": formula, "--adduct": adduct, "--smiles": smiles}
    columns = [_one_each(option, values, len(ids)) for option, values in options.items()]
    rows = dict.fromkeys(
        VerdictRow(feature_id, verdict, *typed, note=note, standard="yes" if standard else None)  # type: ignore[misc]
        for feature_id, *typed in zip(ids, *columns, strict=True)
    )
    with locked(graph, study):
        find_features(graph, study, ids)
        shown = _shown(graph, study, ids)
        _record(graph, study, [_word(row, shown[row.feature_id], who) for row in rows])
    return curations(graph, ids, study=study)


def curate_sheet(graph: Graph, sheet: FilePath, *, study: str, who: str | None = None) -> pd.DataFrame:
    """Apply a sheet of verdicts: all of its rows, or none if one is bad. Returns those features' history.

    Args:
        graph: The lab's graph.
        sheet: A table with the columns `feature_id` and `verdict`, and any of `name`, `formula`, `adduct`,
            `smiles`, `standard`, `note` and `who`. The report downloads one.
        study: The study's name.
        who: Who decided, for the rows that do not say. By default, the login name.
    """
    rows = read_verdicts(sheet)
    find_study(graph, study)
    with locked(graph, study):
        ids = _as_in_the_study(graph, study, [row.feature_id for row in rows])
        shown = _shown(graph, study, ids)
        words, faults = [], []
        for row, feature_id in zip(rows, ids, strict=True):
            try:
                if feature_id not in shown:
                    raise InputError(f"Study {study!r} has no feature {feature_id!r}")
                words.append(_word(row, shown[feature_id], who))
            except InputError as error:
                faults.append(f"{row.place}: {error.cause.rstrip('.')}.")
        if faults:
            listed = "\n".join(faults[:_FAULTS_NAMED])
            cause = f"{len(faults):,} of {len(rows):,} verdicts cannot be applied, so none was:\n{listed}"
            raise InputError(cause, path=sheet)
        _record(graph, study, words)
    return curations(graph, ids, study=study)


def curations(graph: Graph, features: FeatureId | Sequence[FeatureId] = (), *, study: str) -> pd.DataFrame:
    """All that people have said of these features, or of the whole study, oldest first.

    Args:
        graph: The lab's graph.
        features: One feature's id, or several. By default, all.
        study: The study's name.
    """
    ids = _ids(features)
    if ids:
        find_features(graph, study, ids)
    else:
        find_study(graph, study)
    return graph.frame("lab/curations", study=study, ids=ids).drop(columns="uid")


def _shown(graph: Graph, study: str, ids: list[str]) -> dict[str, Row]:
    update_answers(graph, study)
    return {row["id"]: row for row in graph.read("lab/under_review", study=study, ids=ids)}


def _word(row: VerdictRow, feature: Row, who: str | None) -> dict[str, Any]:
    verdict, ion = _verdict(row.verdict), Ion(feature["id"], feature["mz"], feature["polarity"])
    if row.mz and abs(row.mz - ion.mz) > _SAME_FEATURE_DA:
        raise InputError(f"Feature {ion.id!r} has m/z {ion.mz:.4f} in this study, not {row.mz:.4f}")
    if verdict == "withdraw" and not feature["curated"]:
        raise InputError(f"Feature {ion.id!r} has no curation to withdraw")
    standard = (row.standard or "").lower()
    if standard not in _YES + _NO:
        raise InputError(f"Under standard, write yes or nothing, not {row.standard!r}")
    given = typed_claim(_text("--name", row.name), row.formula, row.adduct, row.smiles)
    if verdict == "withdraw" and row.place:  # a sheet's row may still show what is withdrawn
        given = Claim()
    rivals = [Claim(**rival) for rival in feature["rivals"]]
    claim = claim_of(verdict, ion, given, Claim(**feature["answer"]), rivals)
    if standard in _YES and not (STATUSES[verdict] == "confirmed" and claim.name):
        raise InputError(f"A standard confirms a named compound, and feature {ion.id!r} is not given one")
    word = asdict(claim) | {
        "who": _text("--who", row.who or who) or _login(),
        "note": _text("--note", row.note),
        "standard": True if standard in _YES else None,
        "uid": uuid.uuid4().hex,
        "verdict": verdict,
        "status": STATUSES[verdict],
        "when": datetime.now(UTC).isoformat(timespec="seconds"),
    }
    mass = parse_formula(claim.formula).mass if claim.formula else None
    return {"id": ion.id, "key": feature["key"], "mass": mass, "word": word}


def _record(graph: Graph, study: str, words: list[dict[str, Any]]) -> None:
    """The words and the answers that they change, in one transaction."""
    # A feature's second word must see its first, so it goes into a later query.
    turns, seen = defaultdict(list), Counter[str]()
    for word in words:
        turns[seen[word["id"]]].append(word)
        seen[word["id"]] += 1

    def record(work: Transaction) -> list[str]:
        for turn in turns.values():
            work.run("lab/curate", study=study, words=turn)
        return revise_answers(work, study, list(seen))

    update_partners(graph, graph.transaction(record))


def _as_in_the_study(graph: Graph, study: str, typed: list[str]) -> list[str]:
    """A spreadsheet turns the id 007 into 7, and 12 into 12.0."""
    [found] = graph.read("lab/feature_ids", study=study)
    known, by_number = set(found["ids"]), defaultdict(list)
    for feature_id in filter(str.isdecimal, known):
        by_number[feature_id.lstrip("0")].append(feature_id)
    meant = [by_number.get(text.removesuffix(".0").lstrip("0"), []) if text else [] for text in typed]
    return [
        ids[0] if text not in known and len(ids) == 1 else text
        for text, ids in zip(typed, meant, strict=True)
    ]


def _verdict(text: str) -> Verdict:
    for verdict in STATUSES:
        if verdict == text:
            return verdict
    raise InputError(f"{text!r} is no verdict: choose from {', '.join(STATUSES)}")


def _one_each(option: str, values: str | Sequence[str] | None, count: int) -> list[str | None]:
    given: list[str | None] = [values] if values is None or isinstance(values, str) else [*values] or [None]
    if len(given) not in (1, count):
        raise InputError(
            f"{option} is given {len(given)} times, for {count} features",
            hint="Give it once for all, or once for each feature in their order.",
        )
    return given * (count // len(given))


def _ids(features: FeatureId | Sequence[FeatureId]) -> list[str]:
    return [str(features)] if isinstance(features, str | int | Integral) else [str(one) for one in features]


def _text(option: str, value: str | None) -> str | None:
    if value and len(value) > _TEXT_LENGTHS[option]:
        raise InputError(f"{option} may have {_TEXT_LENGTHS[option]:,} characters at most")
    return (value or "").strip() or None


def _login() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError):  # a container may run under a number with no name
        raise InputError("This computer does not say who you are", hint="Give --who.") from None
