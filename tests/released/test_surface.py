"""A program written against a release keeps working: things may be added, and nothing taken away."""

import json
import uuid

import pytest
import typer

from apexgraph.cli.main import app
from apexgraph.server.saved import saved_queries
from tests.released import surface

_VARIADIC = ("VAR_POSITIONAL", "VAR_KEYWORD")


@pytest.fixture(scope="module")
def pinned(release):
    return json.loads((release / "surface.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def toured(pinned, graph, tmp_path_factory):
    study = f"tour-{uuid.uuid4().hex[:8]}"
    return surface.tour(graph, tmp_path_factory.mktemp("tour"), study, pinned["saved_queries"])


def broken_calls(before, now):
    """The ways in which a call that fitted the parameters `before` would now fail or mean something else."""
    places = {one["name"]: place for place, one in enumerate(now)}
    for place, old in enumerate(before):
        name = old["name"]
        if name not in places:
            yield f"{name} is gone"
            continue
        new = now[places[name]]
        if new["kind"] not in (old["kind"], "POSITIONAL_OR_KEYWORD"):
            yield f"{name} has become {new['kind']}"
        elif old["kind"].startswith("POSITIONAL") and places[name] != place:
            yield f"{name} has moved"
        if "default" in old and new.get("default") != old["default"]:
            yield f"{name} had the default {old['default']}, and has {new.get('default')}"
    known = {old["name"] for old in before}
    for new in now:
        if new["name"] not in known and "default" not in new and new["kind"] not in _VARIADIC:
            yield f"{new['name']} is new and required"


def broken_uses(old, new):
    """The same for one argument or option of a command."""
    if new is None:
        yield "is gone"
        return
    if new["required"] and not old["required"]:
        yield "has become required"
    if not old["required"] and _value(new["default"]) != _value(old["default"]):
        yield f"had the default {old['default']}, and has {new['default']}"
    takes_a_list = old["values"] > 1 and new["many"]  # see test_an_option_still_takes_its_several_values
    if (new["values"] != old["values"] and not takes_a_list) or (old["many"] and not new["many"]):
        yield "takes another number of values"
    if new["choices"] and not (old["choices"] and set(old["choices"]) <= set(new["choices"])):
        yield "takes fewer values"


def _value(default):
    """10 and 10.0 are one default."""
    return default and default.removesuffix(".0")


def test_functions_and_classes_are_called_as_before(pinned):
    breaks = []
    for path, old in pinned["python"].items():
        new = surface.describe(surface.public_object(path))
        breaks += [
            f"{path}: {how}" for how in broken_calls(old.get("parameters", []), new.get("parameters", []))
        ]
        for kind in ("bases", "attributes"):
            breaks += [f"{path} has lost {name}" for name in old.get(kind, []) if name not in new[kind]]
        for name, parameters in old.get("methods", {}).items():
            breaks += [
                f"{path}.{name}: {how}" for how in broken_calls(parameters, new["methods"].get(name, []))
            ]
    assert breaks == []
    assert set(pinned["python"]) <= set(surface.public_paths())


def test_commands_take_the_same_arguments_and_flags(pinned):
    commands, breaks = surface.commands(), []
    assert set(pinned["commands"]) <= set(commands)
    for words, old in pinned["commands"].items():
        before, now = (one["options"] | dict(enumerate(one["arguments"])) for one in (old, commands[words]))
        for name, takes in before.items():
            breaks += [f"{words}: {name} {how}" for how in broken_uses(takes, now.get(name))]
        breaks += [
            f"{words}: {name} is new and required" for name in now.keys() - before if now[name]["required"]
        ]
    assert breaks == []


def test_an_option_still_takes_its_several_values(pinned):
    top, given, taken = typer.main.get_command(app), [], []
    for words, old in pinned["commands"].items():
        command = top
        for word in words.split()[1:]:
            command = command.commands[word]
        for flag, takes in old["options"].items():
            if takes["values"] > 1:
                given.append(["1", "2", "3"][: takes["values"]])
                parsed = command.make_context(words, [flag, *given[-1]], resilient_parsing=True).params
                [name] = [one.name for one in command.params if flag in one.opts]
                taken.append([str(value).removesuffix(".0") for value in parsed[name]])
    assert given and taken == given


def test_saved_queries_take_the_same_parameters(pinned):
    now = {name: query.defaults for name, query in saved_queries().items()}
    assert lost(pinned["saved_queries"], now) == {}


def test_tables_begin_with_the_same_columns(pinned, toured):
    columns, graphml, _ = toured
    assert {call: columns[call][: len(old)] for call, old in pinned["columns"].items()} == pinned["columns"]
    assert set(pinned["graphml"]) <= set(graphml)


def test_the_graph_has_the_same_labels_relationships_and_properties(pinned, toured):
    assert lost(pinned["graph"], toured[2]) == {}


def lost(before, now):
    missing = {key: set(names) - set(now[key]) if key in now else "all" for key, names in before.items()}
    return {key: names for key, names in missing.items() if names}


@pytest.mark.parametrize(
    ("changed", "breaks"),
    [
        (lambda graph, study, more=1, *, ppm=5.0, other=None: None, False),
        (lambda graph, study, ppm=5.0: None, False),
        (lambda graph, study: None, True),
        (lambda study, graph, *, ppm=5.0: None, True),
        (lambda graph, *, study, ppm=5.0: None, True),
        (lambda graph, study, *, ppm=10.0: None, True),
        (lambda graph, study, *, ppm=5.0, needed: None, True),
    ],
)
def test_a_removal_is_noticed_and_an_addition_is_not(changed, breaks):
    before = surface.describe(lambda graph, study, *, ppm=5.0: None)["parameters"]
    assert any(broken_calls(before, surface.describe(changed)["parameters"])) == breaks
