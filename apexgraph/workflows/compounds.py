"""Loading the lists of compounds that `identify` searches besides the built-in library."""

from apexgraph.errors import InputError
from apexgraph.graph.client import Graph
from apexgraph.importers.library.compound_list import read_compound_list
from apexgraph.library.compound_lists import write_list
from apexgraph.models import FilePath, LoadReport

_LONGEST_NAME = 200
_NAMED_IN_REPORT, _NAMED_IN_NOTES = 3, 50


def load_compounds(graph: Graph, path: FilePath, *, name: str) -> LoadReport:
    """Store a list of structures for `identify`. One of the same name is replaced.

    Args:
        graph: The lab's graph.
        path: A table with SMILES or InChI, an SDF file, or a download of ChEBI, HMDB, LIPID MAPS, COCONUT or
            PubChemLite. It may be packed.
        name: What `compounds` will call the list.

    Returns:
        What was loaded. Its `skipped` names every entry that had no usable structure.
    """
    if not name.strip() or len(name) > _LONGEST_NAME:
        hint = f"Give --name from 1 to {_LONGEST_NAME} characters."
        raise InputError(f"A list of compounds cannot be named {name[:_LONGEST_NAME]!r}", hint=hint)
    compounds, report = read_compound_list(path)
    existed, report.unchanged = write_list(graph, name, compounds)
    others = [place for places in report.skipped.values() for place in places[_NAMED_IN_REPORT:]]
    if others:
        more = f", and {len(others) - _NAMED_IN_NOTES:,} more" if len(others) > _NAMED_IN_NOTES else ""
        report.notes.insert(0, f"The others that were skipped: {', '.join(others[:_NAMED_IN_NOTES])}{more}.")
    if existed and not report.unchanged:
        report.notes.append(
            f"This replaces the earlier {name!r}. Studies keep their results until `identify` runs again."
        )
    report.notes.append(f"Search them with --compounds {name!r}.")
    return report
