"""The present answers of single features, in whichever study they are."""

from collections.abc import Sequence

import pandas as pd

from apexgraph.graph.annotations import COLUMNS, result_table
from apexgraph.graph.connection import Graph


def read_answers(graph: Graph, keys: Sequence[str]) -> pd.DataFrame:
    """Rows of the annotations table, indexed by feature key in the order given. Lost keys are left out."""
    rows = graph.frame("answers/read", study=None, keys=list(dict.fromkeys(keys)), columns=[*COLUMNS, "key"])
    table = result_table(rows, COLUMNS).set_axis(rows["key"].tolist())
    return table.loc[[key for key in keys if key in table.index]]
