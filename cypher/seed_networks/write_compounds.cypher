// Database entries, grouped by formula. Unless $overwrite, an entry that the graph holds is left alone.
UNWIND $formulas AS row
MATCH (formula:Formula {formula: row[0]})
USING INDEX SEEK formula:Formula(formula)
UNWIND row[1] AS entry
MERGE (compound:Compound {accession: entry[0]})
WITH formula, entry, compound WHERE $overwrite OR compound.name IS NULL
WITH formula, entry, compound, [(compound)-[old:HAS_FORMULA]->() | old] AS before
SET compound.name = entry[1]
FOREACH (old IN before | DELETE old)
CREATE (compound)-[:HAS_FORMULA]->(formula)
