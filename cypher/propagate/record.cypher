// Store what a hop chose. Choosing and storing are apart because Neo4j plans the two far sooner than one.
MATCH (run:Run {uid: $run})
UNWIND $chosen AS row
MATCH (feature:Feature {key: $prefix + toString(row.position)})
USING INDEX SEEK feature:Feature(key)
WITH run, row, feature
MATCH (parent) WHERE elementId(parent) = row.parent
CREATE (feature)<-[:ANNOTATES]-(annotation:Annotation {run: $run, source: 'propagation', seed: false, hops: $hop})
       -[:MADE_BY]->(run), (annotation)-[:DERIVED_FROM]->(parent)
SET annotation += row.properties
RETURN count(DISTINCT feature) AS features
