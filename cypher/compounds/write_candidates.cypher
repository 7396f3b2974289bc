// The compounds that are some feature's candidate. They are shared with other studies, so they come sorted,
// and writers take their locks in one order. One that a seed network wrote keeps its name and formula.
UNWIND $compounds AS row
MERGE (formula:Formula {formula: row.formula})
ON CREATE SET formula.mass = row.mass
MERGE (compound:Compound {accession: row.accession})
SET compound += row.properties,
    compound.name = CASE WHEN row.loaded THEN row.name ELSE coalesce(compound.name, row.name) END
WITH compound, formula WHERE NOT EXISTS { (compound)-[:HAS_FORMULA]->() }
CREATE (compound)-[:HAS_FORMULA]->(formula)
