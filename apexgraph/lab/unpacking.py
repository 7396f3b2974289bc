"""The blocks of a study file into a hidden study."""

from typing import Any

from apexgraph.chemistry.formula import parse_formula
from apexgraph.graph.client import Row
from apexgraph.graph.steps import Run
from apexgraph.lab.packing import TIES


class Unpacker:
    """Writes blocks in the order of the file."""

    def __init__(self, run: Run, exported_name: str) -> None:
        self.lost_links: list[str] = []  # where each link led that this graph has no feature for
        self._run, self._exported_name = run, exported_name
        self._nodes: list[str | None] = []  # element ids, by the file's node number
        self._places: dict[int, str] = {}  # of other studies' features

    def write(self, block: dict[str, Any]) -> None:
        if block["kind"] == "relationships":
            self._write_relationships(block)
            return
        if block["kind"] == "incoming links":
            self._write_incoming(block)
            return
        ids = {row["row"]: row["id"] for row in self._write_nodes(block)}
        for row, properties in enumerate(block["properties"]):
            if block["kind"] == "linked":
                self._places[len(self._nodes)] = f"{properties.get('study')}/{properties.get('id')}"
            self._nodes.append(ids.get(row))

    def _write_nodes(self, block: dict[str, Any]) -> list[Row]:
        kind, rows = block["kind"], block["properties"]
        if kind == "linked":
            return self._run.read("transfer/find_linked", properties=rows)
        if kind == "formulas":
            formulas = [row | {"mass": parse_formula(row["formula"]).mass} for row in rows]
            return self._run.write("transfer/write_formulas", properties=formulas)
        if kind == "compounds":
            known = [
                text and {"formula": text, "mass": parse_formula(text).mass} for text in block["formulas"]
            ]
            return self._run.write("transfer/write_compounds", properties=rows, formulas=known)
        for row in rows:
            if kind in ("features", "runs") or row.get("study") == self._exported_name:
                row["study"] = self._run.study.name
        nodes = {"type": TIES[kind], "labels": block["labels"], "properties": rows}
        if kind in ("results", "curations"):
            parents = [self._nodes[number] for number in block["parents"]]
            return self._run.write("transfer/write_dependents", parents=parents, **nodes)
        return self._run.write("transfer/write_members", **nodes)

    def _write_incoming(self, block: dict[str, Any]) -> None:
        ends = {end: [self._nodes[number] for number in block[end]] for end in ("sources", "targets")}
        written = self._run.write(
            "transfer/write_incoming",
            type=block["type"],
            slot=block["slot"],
            properties=block["properties"],
            **ends,
        )
        rows = {row["row"] for row in written}
        self.lost_links += [
            self._places[source] for row, source in enumerate(block["sources"]) if row not in rows
        ]

    def _write_relationships(self, block: dict[str, Any]) -> None:
        sources, targets = block["sources"], block["targets"]
        self.lost_links += [self._places[target] for target in targets if self._nodes[target] is None]
        places = {number: place for place, number in enumerate({*sources, *targets})}
        self._run.write(
            "transfer/write_relationships",
            type=block["type"],
            nodes=[self._nodes[number] for number in places],
            sources=[places[number] for number in sources],
            targets=[places[number] for number in targets],
            properties=block["properties"],
        )
