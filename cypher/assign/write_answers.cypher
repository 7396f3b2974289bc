// The winners of the calibrated method, and what their isotopologues and ion forms took from them.
MATCH (run:Run {uid: $run})
UNWIND $answers AS row
MATCH (feature:Feature {key: $prefix + toString(row.position)})
USING INDEX SEEK feature:Feature(key)
WITH run, row, feature
MATCH (formula:Formula {formula: row.properties.formula})
USING INDEX SEEK formula:Formula(formula)
CREATE (answer:Annotation)-[:ANNOTATES]->(feature), (answer)-[:HAS_FORMULA]->(formula), (answer)-[:MADE_BY]->(run)
SET answer = row.properties
