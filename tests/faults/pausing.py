"""Run a command, and pause it in the middle of a step: `python pausing.py N ARGUMENT...`.

It stops inside the step's Nth transaction, which has written but not committed, and says so on
standard output. It goes on when its standard input is closed.

`python pausing.py SLOT MODULE:FUNCTION STUDY` calls a step, and pauses just before SLOT is published.
"""

import pkgutil
import sys
from collections import Counter

from apexgraph.cli.main import main
from apexgraph.graph import client
from apexgraph.graph.connection import connect
from apexgraph.graph.steps import Run

PAUSED = "paused"


def pause_in(number):
    unpatched, begun = Run.transaction, Counter()

    def transaction(run, work):
        begun[run.uid] += 1

        def paused_work(transaction):
            rows = work(transaction)
            if begun[run.uid] == number:
                print(PAUSED, flush=True)
                sys.stdin.read()
            return rows

        return unpatched(run, paused_work)

    Run.transaction = transaction


def pause_before_publishing(slot):
    unpatched = Run.write

    def write(run, query, /, **parameters):
        if query == "steps/publish" and parameters["slots"][0] == slot:
            print(PAUSED, flush=True)
            sys.stdin.read()
        return unpatched(run, query, **parameters)

    Run.write = write


if __name__ == "__main__":
    client.RETRY_S = 0.5  # no test should wait for a server that it has killed
    if sys.argv[1].isdecimal():
        pause_in(int(sys.argv[1]))
        main(sys.argv[2:])
    else:
        pause_before_publishing(sys.argv[1])
        with connect() as graph:
            pkgutil.resolve_name(sys.argv[2])(graph, study=sys.argv[3])
