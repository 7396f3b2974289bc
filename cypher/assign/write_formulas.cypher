// Formulas are shared with other studies. They come in order, which keeps two runs from deadlocking.
UNWIND $formulas AS row
MERGE (formula:Formula {formula: row[0]})
ON CREATE SET formula.mass = row[1]
