// The stored answer of every feature of $study, and of those of any study whose key is in $keys.
CALL () {
  MATCH (study:Study {name: $study})
  WITH study, study.runs AS runs
  MATCH (study)-[:HAS_FEATURE]->(feature)
  RETURN runs, feature
  UNION ALL
  UNWIND $keys AS key
  MATCH (study:Study)-[:HAS_FEATURE]->(feature:Feature {key: key})
  USING INDEX SEEK feature:Feature(key)
  RETURN study.runs AS runs, feature
}
WITH feature, coalesce(
  head([(feature)<-[:ANNOTATES]-(a {source: 'consensus'}) WHERE a.run IN runs | properties(a)]), {}
) AS stored
ORDER BY feature.position
WITH stored {
  .*, feature_id: feature.id, mz: feature.mz, rt_s: feature.rt_s, position: feature.position, key: feature.key,
  flags: coalesce(stored.flags, []), alternatives: coalesce(stored.alternatives, []),
  level: coalesce(stored.level, 5), compound_id: coalesce(stored.compound_id, feature.id)
} AS answer
WITH collect([column IN $columns | answer[CASE column WHEN 'source' THEN 'origin' ELSE column END]]) AS rows
RETURN $columns AS columns, rows
