// The ids of a study's features.
MATCH (:Study {name: $study})-[:HAS_FEATURE]->(feature)
RETURN collect(feature.id) AS ids
