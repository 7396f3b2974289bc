"""Each kind of step, killed half way."""

import pkgutil

import pytest

from tests.builders import rows
from tests.faults.pausing import PAUSED
from tests.faults.support import contents, finish, kill, launch, run, stored, visible

PAUSE_IN = {"load": 2, "network": 2, "assign": 4}
# Until a lock has been silent for some seconds, a reader takes its holder to be at work.
FALL_SILENT = "MATCH (lock:StudyLock {name: $study}) SET lock.renewed = 0"
NAMING_STEPS = {
    "propagate": "apexgraph.workflows.propagate:propagate",
    "lipids": "apexgraph.workflows.lipids:annotate_lipids",
    "identify": "apexgraph.workflows.identify:identify",
}


def commands(files, study):
    """For each step, the commands that come before it, and then its own."""
    load = ["load", "features", files.features]
    steps = {
        "load": [load],
        # The network that is killed would have replaced this one.
        "network": [load, ["network", "mass", "--ppm", "1"], ["network", "mass"]],
        "assign": [load, ["network", "ions"], ["assign"]],
    }
    return {step: [[*line, "--study", f"{study}-{step}"] for line in lines] for step, lines in steps.items()}


@pytest.mark.parametrize("victim", ["command", "server"])
def test_a_killed_step_is_invisible_and_succeeds_when_run_again(victim, spare, spare_graph, files, study):
    graph, plans = spare_graph, commands(files, study)
    for step, lines in commands(files, "undisturbed").items():
        if not visible(graph, f"undisturbed-{step}"):
            for line in lines:
                run(*line)
    for lines in plans.values():
        for line in lines[:-1]:
            run(*line)
    others = {name: contents(graph, name) for name in ["earlier", *(f"undisturbed-{step}" for step in plans)]}
    before = {step: contents(graph, f"{study}-{step}") for step in plans}

    processes = [launch(*lines[-1], pause_in=PAUSE_IN[step]) for step, lines in plans.items()]
    for process in processes:
        assert process.stdout.readline().strip() == PAUSED, process.stderr.read()
    if victim == "command":
        for process in processes:
            process.kill()
            process.communicate()
    else:
        kill(spare)
        for process in processes:
            assert "Run the command again" in finish(process, code=1)[1]
        run("study", "list")  # any command brings the server back

    for step, (was_visible, was_stored) in before.items():
        left = stored(graph, f"{study}-{step}")
        assert sum(left.values()) > sum(was_stored.values()) + 100, f"{step} had written nothing yet"
        assert visible(graph, f"{study}-{step}") == was_visible
    for step, lines in plans.items():
        run(*lines[-1])
        assert contents(graph, f"{study}-{step}") == others[f"undisturbed-{step}"]
    assert {name: contents(graph, name) for name in others} == others


def kill_before_publishing(slot, function, study):
    process = launch(function, study, pause_in=slot)
    assert process.stdout.readline().strip() == PAUSED, process.stderr.read()
    process.kill()
    process.communicate()


@pytest.mark.slow
def test_a_killed_naming_step_changes_no_answer_and_succeeds_when_run_again(graph, files, study):
    undisturbed = f"{study}-undisturbed"
    for name in (study, undisturbed):
        for kind in ("features", "spectra", "seeds"):
            run("load", kind, getattr(files, kind), "--study", name)
        for line in (["network", "ions"], ["network", "mass"], ["network", "spectral"], ["assign"]):
            run(*line, "--study", name)
    for slot, function in NAMING_STEPS.items():
        was_visible, was_stored = contents(graph, study)
        kill_before_publishing(slot, function, study)
        assert stored(graph, study)["Annotation"] > was_stored["Annotation"], f"{slot} had written nothing"
        assert visible(graph, study) == was_visible
        # Now the step is published, and the answers that follow from it are not.
        kill_before_publishing("consensus", function, study)
        rows(graph, FALL_SILENT, write=True, study=study)
        pkgutil.resolve_name(function)(graph, study=undisturbed)
        assert visible(graph, study) == visible(graph, undisturbed) != was_visible
    for name in (study, undisturbed):
        run("identify", "--study", name)
    assert contents(graph, study) == contents(graph, undisturbed)
