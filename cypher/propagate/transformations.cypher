// The transformations on a study's mass edges. A step begins by clearing hidden edges, so all of these count.
MATCH (:Study {name: $study})-[:HAS_FEATURE]->()-[edge:TRANSFORMS_TO]->()
WITH DISTINCT edge.transformation AS label WHERE label IS NOT NULL
RETURN label
