// The lab's node for each compound. One that this graph has already is left as it is.
UNWIND range(0, size($properties) - 1) AS row
WITH row, $properties[row] AS given ORDER BY given.accession
MERGE (compound:Compound {accession: given.accession})
ON CREATE SET compound += given, compound.imported = true
WITH row, compound, compound.imported AS new, $formulas[row] AS known
REMOVE compound.imported
FOREACH (_ IN CASE WHEN new AND known IS NOT NULL THEN [1] ELSE [] END |
  MERGE (formula:Formula {formula: known.formula})
  ON CREATE SET formula.mass = known.mass
  CREATE (compound)-[:HAS_FORMULA]->(formula))
RETURN row, elementId(compound) AS id
