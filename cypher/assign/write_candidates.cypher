// The candidates of the calibrated method, as the rounds ranked them.
UNWIND $candidates AS row
MATCH (feature:Feature {key: $prefix + toString(row.position)})
USING INDEX SEEK feature:Feature(key)
WITH row, feature
MATCH (formula:Formula {formula: row.formula})
USING INDEX SEEK formula:Formula(formula)
CREATE (feature)-[candidate:CANDIDATE]->(formula)
SET candidate = row.properties
