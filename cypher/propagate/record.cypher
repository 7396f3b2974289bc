// Store the annotations of one hop, each derived from one parent: a seed, its check, or an earlier hop.
MATCH (study)-[:HAS_RUN]->(run:Run {uid: $run})
WITH study.runs AS runs, run
UNWIND $annotations AS row
MATCH (feature:Feature {key: $prefix + toString(row.position)})
USING INDEX SEEK feature:Feature(key)
MATCH (origin:Feature {key: $prefix + toString(row.parent.position)})
USING INDEX SEEK origin:Feature(key)
WITH run, row, feature, [
  (origin)<-[:ANNOTATES]-(parent)
  WHERE (parent.run = $run OR parent.seed AND parent.run IN runs) AND parent.source = row.parent.source
    AND coalesce(parent.name, '') = row.parent.name AND coalesce(parent.formula, '') = row.parent.formula | parent
][..1] AS parents
CREATE (feature)<-[:ANNOTATES]-(annotation:Annotation {run: $run, seed: false})-[:MADE_BY]->(run)
SET annotation += row.properties
FOREACH (parent IN parents | CREATE (annotation)-[:DERIVED_FROM]->(parent))
WITH annotation, row WHERE row.mass IS NOT NULL
MERGE (formula:Formula {formula: annotation.formula})
ON CREATE SET formula.mass = row.mass
CREATE (annotation)-[:HAS_FORMULA]->(formula)
