from concurrent.futures import ThreadPoolExecutor

import numpy as np

from apexgraph.chemistry.formula_table import ELEMENTS, FormulaTable


def test_threads_may_make_a_tables_first_lookups_together():
    table = FormulaTable(np.random.default_rng(0).integers(0, 30, (200_000, len(ELEMENTS)), dtype=np.int16))
    with ThreadPoolExecutor(4) as pool:
        for rows in pool.map(table.find, [table.codes[::-1]] * 4):
            assert np.array_equal(rows[::-1], np.arange(len(table)))
