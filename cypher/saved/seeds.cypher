// 2. The seeds
// The known compounds that a study starts from, and how many features each one annotated.
// :param study = null
// :param limit = 50
MATCH (s:Study) WHERE $study IS NULL OR s.name = toString($study)
WITH s ORDER BY s.created DESC LIMIT 1
MATCH (s)-[:HAS_FEATURE]->(f)<-[:ANNOTATES]-(a {source: 'consensus'}) WHERE a.run IN s.runs
WITH collect(CASE WHEN a.hops > 0 THEN a.seed_id END) AS named_by, collect(CASE WHEN a.hops = 0 THEN [f, a] END) AS seeds
UNWIND seeds AS pair
WITH named_by, pair[0] AS f, pair[1] AS seed
RETURN f.id AS feature_id, f.mz AS mz, seed.name AS name, seed.formula AS formula, seed.origin AS source,
       round(seed.error_ppm, 1) AS error_ppm, size([id IN named_by WHERE id = f.id]) AS annotated
ORDER BY annotated DESC, feature_id LIMIT toInteger($limit)
