"""What a program can lean on, described so that a release and today's code can be compared.

scripts/pin_release.py runs this module with the release's Python, so it imports only what the release had.
"""

import dataclasses
import importlib
import inspect
import re
import typing
from xml.etree import ElementTree

import typer

import apexgraph
from apexgraph.cli.main import app
from apexgraph.simulation.files import write_study
from apexgraph.simulation.study import simulate_study

# Besides `apexgraph.__all__`, the manual offers these.
OFFERED = {
    "apexgraph.notebooks.models": ["Annotation", "Feature", "Formula", "Study"],
    "apexgraph.simulation.files": ["StudyFiles", "write_study"],
    "apexgraph.simulation.study": ["SimulatedStudy", "simulate_study"],
}
LAYERS = ("spectral", "mass", "homologous", "isotopologue", "adduct", "correlation")

_STORED = """
MATCH (study:Study) WHERE study.name IN $studies
CALL (study) {
  RETURN study AS node
  UNION MATCH (study)-->(node) RETURN node
  UNION MATCH (study)-->()--(node) RETURN node
  UNION MATCH (study)-->(:Feature)-->(:Formula)-[:IN_NETWORK]->(node) RETURN node
}
WITH DISTINCT node
CALL (node) {
  UNWIND labels(node) AS label
  RETURN '(:' + label + coalesce(" {source: '" + node.source + "'}", '') + ')' AS pattern, keys(node) AS keys
  UNION
  MATCH (node)-[edge]->(other) UNWIND labels(node) AS start UNWIND labels(other) AS end
  RETURN '(:' + start + ')-[:' + type(edge) + ']->(:' + end + ')' AS pattern, keys(edge) AS keys
}
RETURN DISTINCT pattern, keys
"""


def public_object(path):
    module, _, name = path.rpartition(".")
    return getattr(importlib.import_module(module), name)


def public_paths():
    offered = {"apexgraph": apexgraph.__all__} | OFFERED
    return [f"{module}.{name}" for module, names in offered.items() for name in names]


def describe(thing):
    if inspect.isclass(thing):
        return _class(thing)
    return {"parameters": _parameters(thing)} if callable(thing) else {}


def _class(cls):
    ours = [base for base in cls.__mro__ if base.__module__.startswith("apexgraph")]
    fields = [field.name for field in dataclasses.fields(cls)] if dataclasses.is_dataclass(cls) else []
    members = {name: member for base in reversed(ours) for name, member in vars(base).items()}
    members = {name: member for name, member in members.items() if not name.startswith("_")}
    built_by_us = hasattr(cls, "_fields") or any("__init__" in vars(base) for base in ours)
    return {
        "bases": sorted(base.__name__ for base in cls.__mro__[1:]),
        "attributes": sorted({*fields, *members}),
        "methods": {name: _parameters(one) for name, one in members.items() if inspect.isfunction(one)},
        "parameters": _parameters(cls) if built_by_us else [],
    }


def _parameters(function):
    return [
        {"name": one.name, "kind": one.kind.name}
        | ({} if one.default is one.empty else {"default": repr(one.default)})
        for one in inspect.signature(function).parameters.values()
    ]


def commands(command=None, words="apexgraph"):
    """Each command's arguments, in order, and its options by every spelling."""
    command = command or typer.main.get_command(app)
    found = {words: {"arguments": [], "options": {}}}
    hints = typing.get_type_hints(inspect.unwrap(command.callback)) if command.callback else {}
    for one in command.params:
        takes = {
            "required": one.required,
            "default": None if one.default in ((), []) else one.default,
            "many": one.multiple or one.nargs == -1,
            "values": 0 if getattr(one, "is_flag", False) else abs(one.nargs),
            "choices": sorted(_choices(hints.get(one.name))),
        }
        takes["default"] = None if takes["default"] is None else str(takes["default"])
        if one.param_type_name == "argument":
            found[words]["arguments"].append(takes)
        else:
            found[words]["options"] |= dict.fromkeys([*one.opts, *one.secondary_opts], takes)
    for name, below in getattr(command, "commands", {}).items():
        found |= commands(below, f"{words} {name}")
    return found


def _choices(hint):
    if typing.get_origin(hint) is typing.Literal:
        return list(typing.get_args(hint))
    return [choice for inner in typing.get_args(hint) for choice in _choices(inner)]


def tour(graph, folder, study, saved_queries):
    """Take a simulated study through the functions that give tables, and return each table's columns."""
    files, twin = write_study(simulate_study(300, 60, samples=24, seed=1), folder), f"{study}-twin"
    at = {"graph": graph, "study": study}
    answers = apexgraph.annotate(
        features=files.features, spectra=files.spectra, seeds=files.seeds, **at
    ).annotations
    seed = answers[answers["hops"] == 0].iloc[0]
    apexgraph.load_samples(path=files.samples, **at)
    groups = sorted(apexgraph.sample_sheet(**at)["group"].unique())
    settings = apexgraph.ComparisonSettings(permutations=20)
    apexgraph.load_features(graph, files.features, study=twin)
    apexgraph.load_spectra(graph, files.spectra, study=twin)
    on_twin = {"graph": graph, "study": twin}
    tables = {
        "annotate": answers,
        "annotation_table": apexgraph.annotation_table(**at),
        "feature_table": apexgraph.feature_table(**at),
        "sample_sheet": apexgraph.sample_sheet(**at),
        "list_studies": apexgraph.list_studies(graph),
        "build_mass_network": apexgraph.build_mass_network(**on_twin),
        "build_spectral_network": apexgraph.build_spectral_network(**on_twin),
        "build_homologous_network": apexgraph.build_homologous_network(**on_twin),
        "build_ion_network": apexgraph.build_ion_network(**on_twin),
        "build_correlation_network": apexgraph.build_correlation_network(**at),
        "curate": apexgraph.curate(
            features=seed["feature_id"],
            verdict="correct",
            name=seed["name"],
            formula=seed["formula"],
            who="a test",
            note="simulated",
            **on_twin,
        ),
        "curations": apexgraph.curations(**on_twin),
        "propagate": apexgraph.propagate(**on_twin),
        "assign": apexgraph.assign(method="database", **on_twin),
        "compare_groups": apexgraph.compare_groups(groups=groups, settings=settings, **at).table,
        "changed_neighbours": apexgraph.changed_neighbours(formula=seed["formula"], **at),
        "link_studies": apexgraph.link_studies(to=twin, **at),
        "find mz": apexgraph.find(graph, mz=float(seed["mz"])),
        "find formula": apexgraph.find(graph, formula=seed["formula"]),
        "find name": apexgraph.find(graph, name=seed["name"]),
        "recurring_unknowns": apexgraph.recurring_unknowns(graph),
    }
    for source in (None, "propagation", "assignment"):
        tables[f"read_annotations {source}"] = apexgraph.read_annotations(graph, study, source)
    for layer in LAYERS:
        tables[f"read_edges {layer}"] = apexgraph.read_edges(graph, study, layer)
    for name, parameters in saved_queries.items():
        given = {"study": study} if "study" in parameters else {}
        tables[f"saved_query {name}"] = apexgraph.saved_query(graph, name, given)
    columns = {call: [str(column) for column in table.columns] for call, table in tables.items()}
    return columns, _graphml_attributes(graph, study, folder / "network.graphml"), stored(graph, study, twin)


def _graphml_attributes(graph, study, path):
    apexgraph.export_graphml(graph, study=study, out=path)
    keys = [key for key in ElementTree.parse(path).getroot() if re.search(r"\bkey$", key.tag)]
    return sorted(f"{key.get('for')} {key.get('attr.name')}" for key in keys)


def stored(graph, *studies):
    """The properties of each kind of node and relationship in and around these studies."""
    found = {}
    for pattern, keys in apexgraph.query(graph, _STORED, {"studies": list(studies)}).to_numpy():
        found[pattern] = sorted({*found.get(pattern, ()), *keys})
    return found
