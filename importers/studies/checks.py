"""What a study file must satisfy, so that importing it adds one whole study and touches nothing else."""

import math
import re
from collections import Counter
from typing import Any

from apexgraph.chemistry.formula import parse_formula
from apexgraph.errors import InputError

# The nodes that a study owns: the label that each must have, and the kind of node that it hangs on.
OWNED: dict[str, tuple[str | None, str | None]] = {
    "runs": ("Run", None),
    "samples": ("Sample", None),
    "features": ("Feature", None),
    "results": (None, "runs"),
    "curations": ("Annotation", "features"),
}
_RESERVED_LABELS = {
    *("Study", "PendingStudy", "RetiredStudy", "StudyLock", "GraphFormat", "Run", "Sample", "Feature"),
    *("Formula", "Compound", "SeedNetwork"),
}
_LINKS = ("SAME_AS", "SAME_COMPOUND")
_NAME = re.compile(r"[^\x00-\x1f`]{1,200}")
_UID = re.compile(r"[0-9a-f]{16}|[0-9a-f]{32}")
_SCALARS = {str, int, float, bool}


def check_header(header: dict[str, Any]) -> None:
    study = header["study"]
    _check_properties(study)
    uids = [study["uid"], *(uid for uid in study["runs"] if uid != "curation")]
    _require(all(_UID.fullmatch(uid) for uid in uids) and "curation" in study["runs"], "its runs are unknown")
    _require(type(study["name"]) is str and type(study["size"]) is int, "it names no study")


class Checker:
    """Checks the blocks in turn, and counts what they hold. A fault raises ValueError."""

    def __init__(self, study: dict[str, Any]) -> None:
        self.counts: Counter[str] = Counter()
        self.curation_uids: set[str] = set()
        self._study = study
        self._kinds: list[str] = []  # by node number
        self._runs = ["curation"]
        self._positions: list[int] = []

    def check(self, block: dict[str, Any]) -> None:
        kind, rows = block["kind"], block["properties"]
        for row in rows:
            _check_properties(row)
        self.counts[kind] += len(rows)
        if kind == "relationships":
            self._check_relationships(block)
            return
        if kind == "incoming links":
            self._check_incoming(block)
            return
        if kind == "compounds":
            named = all(type(row["accession"]) is str for row in rows)
            _require(named and len(block["formulas"]) == len(rows), "a compound is unreadable")
            for formula in block["formulas"]:
                if formula is not None:
                    _check_formula(formula)
        elif kind == "formulas":
            for row in rows:
                _check_formula(row["formula"])
        elif kind != "linked":
            self._check_owned(kind, block)
        self._kinds += [kind] * len(rows)

    def finish(self) -> None:
        size = self._study["size"]
        whole = len(self._positions) == size and sorted(self._positions) == list(range(size))
        _require(whole, "features are missing or repeated")
        _require(sorted(self._runs) == sorted(self._study["runs"]), "runs are missing or repeated")

    def _check_owned(self, kind: str, block: dict[str, Any]) -> None:
        rows, labels, (label, parent) = block["properties"], block["labels"], OWNED[kind]
        _require(type(labels) is list and all(map(_NAME.fullmatch, labels)), "a label is unreadable")
        expected = (label in labels if label else labels) and not (set(labels) - {label}) & _RESERVED_LABELS
        _require(expected, f"some {kind} have the wrong label")
        if parent:
            _require(len(block["parents"]) == len(rows), f"some {kind} belong to nothing")
            _require(self._kinds_of(block["parents"]) <= {parent}, f"some {kind} belong to nothing")
        if kind == "runs":
            self._runs += [row["uid"] for row in rows]
        elif kind == "curations":
            self.curation_uids.update(str(row.get("uid")) for row in rows)
        elif kind == "features":
            self._positions += [row["position"] for row in rows]
            for row in rows:
                usable = (
                    type(row["id"]) is str
                    and 0 < row["mz"] < math.inf
                    and row["polarity"] in ("positive", "negative")
                )
                _require(usable, "a feature has no id, m/z or polarity")
                _require(row["key"] == f"{self._study['uid']}/{row['position']}", "a feature has a wrong key")

    def _check_relationships(self, block: dict[str, Any]) -> None:
        _require(_NAME.fullmatch(block["type"]), "a relationship has no type")
        same = len(block["sources"]) == len(block["targets"]) == len(block["properties"])
        _require(same and self._kinds_of(block["sources"]) <= OWNED.keys(), "a relationship has no start")
        # An ANNOTATES, say, would put this file's claims on another study's feature.
        inside = block["type"] in _LINKS or "linked" not in self._kinds_of(block["targets"])
        _require(inside and self._kinds_of(block["targets"]), "it reaches into another study")

    def _check_incoming(self, block: dict[str, Any]) -> None:
        same = len(block["sources"]) == len(block["targets"]) == len(block["properties"])
        ends = self._kinds_of(block["sources"]), self._kinds_of(block["targets"])
        link = block["type"] in _LINKS and type(block["slot"]) is str
        _require(same and link and ends == ({"linked"}, {"features"}), "it reaches into another study")

    def _kinds_of(self, numbers: list[int]) -> set[str]:
        _require(min(numbers, default=0) >= 0, "a node is missing")
        return {self._kinds[number] for number in numbers}


def _check_properties(properties: Any) -> None:
    """Neo4j stores plain values, and lists of one kind of them."""
    _require(type(properties) is dict and "" not in properties, "properties are unreadable")
    for value in properties.values():
        if type(value) is list:
            types = set(map(type, value))
            _require(types <= _SCALARS and (len(types) < 2 or types == {int, float}), "a list is unreadable")
        else:
            storable = type(value) in _SCALARS and (type(value) is not int or abs(value) < 2**63)
            _require(storable, "a property is unreadable")


def _check_formula(text: str) -> None:
    try:
        _require(type(text) is str and parse_formula(text), "a formula is unreadable")
    except InputError as error:
        raise ValueError(error.cause) from None


def _require(condition: object, fault: str) -> None:
    if not condition:
        raise ValueError(fault)
