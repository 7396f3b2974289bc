"""Changes by class of compound."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from apexgraph.models import Floats
from apexgraph.statistics.design import Unit, filled_logs, standardised, were_measured
from apexgraph.statistics.univariate import ALPHA, adjusted, p_values_of

FEWEST_COMPOUNDS = 3
_COLUMNS = ["class", "compounds", "significant", "log2_fold_change", "higher_in", "p_value"]


def class_members(table: pd.DataFrame) -> pd.DataFrame:
    """One tested ion for each compound that has a class: its main ion, if that was tested."""
    tested = table[table["class"].notna() & table["p_value"].notna()].sort_index()
    main_first = tested.iloc[np.argsort(tested["feature_id"] != tested["compound_id"], kind="stable")]
    return main_first.drop_duplicates("compound_id")


def changes_by_class(
    table: pd.DataFrame, levels: Floats, units: Sequence[Unit], groups: Sequence[str], *, paired: bool
) -> pd.DataFrame:
    """A class is tested on each subject's mean z-score, since its compounds are not independent."""
    rows = []
    for name, members in class_members(table).groupby("class"):
        if len(members) < FEWEST_COMPOUNDS:
            continue
        values = levels[members.index.to_numpy()]
        measured = were_measured(values)
        own = [unit for unit, there in zip(units, measured, strict=True) if there]
        level = standardised(filled_logs(values[:, measured])).mean(axis=0)
        medians = pd.Series(level).groupby([unit.group for unit in own]).median()
        rows.append(
            (
                name,
                len(members),
                int((members["p_adjusted"] < ALPHA).sum()),
                members["log2_fold_change"].median(),
                medians.idxmax(),
                p_values_of(np.exp(level)[None], own, groups, paired=paired)[0],
            )
        )
    classes = pd.DataFrame(rows, columns=_COLUMNS).sort_values(["p_value", "class"], ignore_index=True)
    return classes.assign(p_adjusted=adjusted(classes["p_value"].to_numpy(dtype=float)))
