// The skeletons that were weighed for each feature, the best first.
MATCH (study:Study {name: $study})
WITH study, study.runs AS runs
MATCH (study)-[:HAS_FEATURE]->(feature)-[candidate:STRUCTURE_CANDIDATE]->(compound)
WHERE candidate.run IN runs
WITH feature, candidate, compound ORDER BY candidate.rank
RETURN feature.id AS feature_id, collect(left(compound.inchikey, 14)) AS skeletons,
       max(candidate.confidence) AS confidence
