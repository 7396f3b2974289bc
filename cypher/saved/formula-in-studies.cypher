// 14. One formula in every study
// Where a formula is the answer. By default, the seed formula that most studies have.
// :param limit = 50
// :param formula = null
CALL () {
  MATCH (formula:Formula {formula: $formula}) RETURN formula
  UNION
  MATCH (seed:Annotation {source: 'person', seed: true}) WHERE $formula IS NULL
  MATCH (formula)<-[:HAS_FORMULA]-(seed)-[:ANNOTATES]->(f)
  WITH formula, count(DISTINCT f.study) AS studies
  RETURN formula ORDER BY studies DESC, formula.formula LIMIT 1
}
MATCH picture = (formula)<-[:HAS_FORMULA]-(a)-[:ANNOTATES]->(f)<-[:HAS_FEATURE]-(s:Study)
WHERE a.run IN s.runs AND a.source = 'consensus'
RETURN formula.formula AS formula, s.name AS study, f.id AS feature_id, f.mz AS mz, f.rt_s AS rt_s,
       a.adduct AS adduct, a.name AS name, a.origin AS source, round(a.confidence, 3) AS confidence, picture,
       a.identity AS identity
ORDER BY study, mz, source LIMIT toInteger($limit)
