// The features whose answer rests on one of $ids: those, their relatives, and the other ions of their compounds.
MATCH (:Study {name: $study})-[:HAS_FEATURE]->(feature)
WHERE feature.id IN $ids OR any(seed_id IN [(feature)<-[:ANNOTATES]-(a) | a.seed_id] WHERE $relatives AND seed_id IN $ids)
MATCH (feature)-[:ISOTOPOLOGUE_OF|ADDUCT_OF*0..4]-(ion)
RETURN collect(DISTINCT ion.position) AS positions
