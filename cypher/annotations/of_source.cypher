// The best answer of one method, for each feature that it annotated.
MATCH (study:Study {name: $study})
WITH study, study.runs AS runs
MATCH (study)-[:HAS_FEATURE]->(feature)<-[:ANNOTATES]-(a {source: $source, rank: 1})
WHERE a.run IN runs
RETURN feature.id AS feature_id, feature.mz AS mz, feature.rt_s AS rt_s, a.formula AS formula,
       a.adduct AS adduct, a.name AS name, a.error_ppm AS error_ppm, a.confidence AS confidence,
       a.q_value AS q_value, a.layers AS layers, a.seed_id AS seed_id, a.hops AS hops, a.flags AS flags,
       a.alternatives AS alternatives, a.source AS source, a.seed_count AS seed_count,
       a.name_confidence AS name_confidence
ORDER BY feature.position
