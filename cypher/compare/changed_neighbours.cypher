// The features one edge away from those with a formula, where they differ between two groups.
MATCH (study:Study {name: $study})
WITH study, study.runs AS runs
MATCH (study)-[:HAS_FEATURE]->(feature)<-[:ANNOTATES]-(answer {source: 'consensus', formula: $formula})
WHERE answer.run IN runs
WITH runs, feature
MATCH (feature)-[edge:TRANSFORMS_TO|SIMILAR_TO|NEXT_HOMOLOG|CORRELATES_WITH]-(neighbour)
WHERE edge.run IN runs
CALL (runs, neighbour) {
  MATCH (neighbour)-[result:COMPARED_IN]->(comparison)
  WHERE result.run IN runs AND result.p_adjusted < 0.05
  RETURN result, comparison
}
RETURN feature.id AS feature_id, neighbour.id AS neighbour_id, comparison.name AS comparison,
       collect(DISTINCT coalesce(edge.transformation, type(edge))) AS edges,
       result.fold_change AS fold_change, result.p_adjusted AS p_adjusted
ORDER BY p_adjusted, neighbour_id
