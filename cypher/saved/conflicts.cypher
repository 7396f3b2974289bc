// 6. Conflicts
// Features for which the seeds propose different formulas, each with its seed and layers.
// :param study = null
// :param limit = 50
MATCH (s:Study) WHERE $study IS NULL OR s.name = toString($study)
WITH s ORDER BY s.created DESC LIMIT 1
MATCH (s)-[:HAS_FEATURE]->(f)<-[:ANNOTATES]-(a {source: 'propagation'})
WHERE a.run IN s.runs AND a.formula IS NOT NULL
  AND NOT EXISTS { (f)<-[:ANNOTATES]-(no {status: 'rejected'}) WHERE no.formula = a.formula OR no.name = a.name }
WITH f, collect(a) AS proposals, count(DISTINCT a.formula) AS formulas WHERE formulas > 1
WITH f, proposals ORDER BY f.position LIMIT toInteger($limit)
UNWIND proposals AS a
RETURN f.id AS feature_id, f.mz AS mz, a.rank AS rank, a.formula AS formula, a.name AS name,
       round(a.error_ppm, 1) AS error_ppm, a.layers AS layers, a.seed_id AS seed_id,
       [p = (f)<-[:ANNOTATES]-(a)-[:DERIVED_FROM*0..1]->() | p] AS picture
ORDER BY f.position, rank
