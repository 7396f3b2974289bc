// 12. The strongest unknowns
// The most intense features with no name and no likely identity that are no other form of another ion:
// where to look next.
// :param study = null
// :param limit = 50
MATCH (s:Study) WHERE $study IS NULL OR s.name = toString($study)
WITH s ORDER BY s.created DESC LIMIT 1
MATCH (s)-[:HAS_FEATURE]->(f)
WITH s, f, head([(f)<-[:ANNOTATES]-(a {source: 'consensus'}) WHERE a.run IN s.runs | a]) AS answer
WHERE answer.name IS NULL AND coalesce(answer.identity_confidence, 0) < 0.5
  AND NOT EXISTS { (f)-[e:ISOTOPOLOGUE_OF|ADDUCT_OF]->() WHERE e.run IN s.runs }
WITH s, f, answer, CASE WHEN f.intensity > 0 THEN f.intensity ELSE 0 END AS intensity
ORDER BY intensity DESC, f.position LIMIT toInteger($limit)
RETURN f.id AS feature_id, f.mz AS mz, f.rt_s AS rt_s, f.intensity AS intensity,
       answer.formula AS formula,
       EXISTS { (f)-[:HAS_SPECTRUM]->(ms2) WHERE ms2.run IN s.runs } AS has_spectrum
