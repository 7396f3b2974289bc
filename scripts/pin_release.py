"""Write down what a release offers and stores, for tests/released.

Run it from this checkout with the Python of an installed release:

    RELEASE/.venv/bin/python scripts/pin_release.py NAME

It writes tests/released/NAME/ from simulated studies, on a server of its own.
"""

import gzip
import json
import os
import re
import sys
import tempfile
from pathlib import Path

import pandas as pd

import apexgraph
from apexgraph.server import local
from apexgraph.server.saved import saved_queries
from apexgraph.simulation.files import write_study
from apexgraph.simulation.study import simulate_study

RELEASED = Path(__file__).resolve().parents[1] / "tests" / "released"
sys.path.append(str(RELEASED))

import answers  # noqa: E402
import surface  # noqa: E402

WHO = "pin_release.py"
SHORT_LOG = "db.tx_log.rotation.size=128k\n"


def give_verdicts(graph: apexgraph.Graph, study: str) -> None:
    """One of each kind, on features that had an answer."""
    table = apexgraph.annotation_table(graph, study=study)
    named = table[table["hops"].gt(0).fillna(False) & table["name"].notna()].to_dict("records")
    unnamed = table[table["name"].isna() & table["formula"].notna()].to_dict("records")
    signed = {"study": study, "who": WHO}
    apexgraph.curate(
        graph, named[0]["feature_id"], "confirm", name="confirmed lipid", note="a note", **signed
    )
    apexgraph.curate(graph, named[1]["feature_id"], "reject", **signed)
    apexgraph.curate(graph, named[2]["feature_id"], "reject", name=named[2]["name"], **signed)
    apexgraph.curate(graph, named[3]["feature_id"], "reject", **signed)
    apexgraph.curate(graph, named[3]["feature_id"], "withdraw", **signed)
    corrected = {key: named[4][key] for key in ("formula", "adduct")}
    apexgraph.curate(graph, named[4]["feature_id"], "correct", name="β-corrected", **corrected, **signed)
    if unnamed:
        apexgraph.curate(graph, unnamed[0]["feature_id"], "reject", formula=unnamed[0]["formula"], **signed)
        apexgraph.curate(graph, unnamed[1]["feature_id"], "confirm", **signed)
        apexgraph.curate(graph, unnamed[2]["feature_id"], "correct", name="only a name", **signed)


def store_studies(graph: apexgraph.Graph, scratch: Path) -> None:
    annotated, curated, propagated = answers.STUDIES
    files = {
        study: write_study(simulate_study(300, 60, samples=4, seed=seed), scratch / study)
        for seed, study in enumerate(answers.STUDIES, 1)
    }

    # The built-in seed network would add megabytes to the backup.
    truths = [pd.read_csv(its.truth, sep="\t")["formula"].dropna() for its in files.values()]
    pd.concat(truths).drop_duplicates()[::2].to_csv(scratch / "formulas.tsv", index=False)
    apexgraph.load_formulas(graph, scratch / "formulas.tsv", name="simulated")

    def annotate(study: str) -> None:
        its = files[study]
        apexgraph.annotate(
            graph, its.features, spectra=its.spectra, seeds=its.seeds, study=study, seed_network="simulated"
        )

    # Annotated again after the verdicts, so every answer is stored.
    annotate(annotated)
    give_verdicts(graph, annotated)
    annotate(annotated)
    # Its verdicts came last, and dropped their features' stored answers.
    annotate(curated)
    give_verdicts(graph, curated)
    # It never had a stored answer.
    apexgraph.load_features(graph, files[propagated].features, study=propagated)
    apexgraph.load_spectra(graph, files[propagated].spectra, study=propagated)
    apexgraph.load_seeds(graph, files[propagated].seeds, study=propagated)
    apexgraph.build_mass_network(graph, study=propagated)
    apexgraph.build_spectral_network(graph, study=propagated)
    apexgraph.propagate(graph, study=propagated)
    apexgraph.link_studies(graph, study=curated, to=annotated)
    apexgraph.link_studies(graph, study=propagated, to=[annotated, curated])


def pin_stored(out: Path, scratch: Path) -> None:
    with apexgraph.connect() as graph:
        store_studies(graph, scratch)
        shown = {}
        for study in answers.STUDIES:
            apexgraph.export_study(graph, study, out=out / f"{study}.apex")
            shown[study] = {
                name: {"columns": list(table), "lines": answers.lines(table, list(table))}
                for name, table in answers.tables(graph, study).items()
            }
    (out / "answers.json.gz").write_bytes(gzip.compress(json.dumps(shown).encode(), mtime=0))
    apexgraph.backup_graph(out / "graph.dump")


def pin_surface(out: Path, scratch: Path) -> None:
    saved = {name: sorted(query.defaults) for name, query in saved_queries().items()}
    with apexgraph.connect() as graph:
        columns, graphml, stored = surface.tour(graph, scratch, "tour", saved)
    # A property that the manual does not name is the program's own business.
    pages = (Path(apexgraph.__file__).parents[1] / "docs").rglob("*.md")
    named = set(re.findall(r"`(\w+)`", "".join(page.read_text(encoding="utf-8") for page in pages)))
    pinned = {
        "python": {path: surface.describe(surface.public_object(path)) for path in surface.public_paths()},
        "commands": surface.commands(),
        "saved_queries": saved,
        "columns": columns,
        "graphml": graphml,
        "graph": {pattern: sorted(named.intersection(keys)) for pattern, keys in sorted(stored.items())},
    }
    sections = [
        f'"{section}": '
        + (
            "{\n" + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items()) + "\n}"
            if isinstance(entries, dict)
            else json.dumps(entries)
        )
        for section, entries in pinned.items()
    ]
    (out / "surface.json").write_text("{\n" + ",\n".join(sections) + "\n}\n", encoding="utf-8")


def main(name: str) -> None:
    out = RELEASED / name
    out.mkdir(exist_ok=True)
    os.environ.pop("NEO4J_URI", None)
    # A backup holds the last transaction log, so keep that short.
    usual = local.configuration
    local.configuration = lambda *given: re.sub(r"db.tx_log.rotation.size=.*", "", usual(*given)) + SHORT_LOG
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["APEXGRAPH_HOME"] = str(Path(scratch) / "home")
        try:
            pin_stored(out, Path(scratch))
            pin_surface(out, Path(scratch) / "tour")
        finally:
            apexgraph.stop_server()


if __name__ == "__main__":
    main(*sys.argv[1:])
