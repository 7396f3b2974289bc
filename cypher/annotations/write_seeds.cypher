// Known compounds at features.
MATCH (run:Run {uid: $run})
UNWIND $seeds AS row
MATCH (feature:Feature {key: $prefix + toString(row.position)})
USING INDEX SEEK feature:Feature(key)
CREATE (feature)<-[:ANNOTATES]-(seed:Annotation {run: $run, seed: true})-[:MADE_BY]->(run)
SET seed += row.properties
WITH seed, row WHERE seed.formula IS NOT NULL
MERGE (formula:Formula {formula: seed.formula})
ON CREATE SET formula.mass = row.mass
CREATE (seed)-[:HAS_FORMULA]->(formula)
