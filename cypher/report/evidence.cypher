// What the report shows of each of a range of features: claims, candidate formulas, neighbours and results.
MATCH (study:Study {name: $study})
WITH study.runs AS runs
UNWIND range($first, $last) AS position
MATCH (feature:Feature {key: $prefix + toString(position)})
USING INDEX SEEK feature:Feature(key)
WITH position,
  [(feature)<-[:ANNOTATES]-(claim)
   WHERE claim.run IN runs AND NOT claim.source IN ['consensus', 'check'] AND coalesce(claim.rank, 1) <= $most_claims
   | claim {.*, parent: head([(claim)-[:DERIVED_FROM]->()-[:ANNOTATES]->(parent) | parent.position])}] AS claims,
  [(feature)-[edge:CANDIDATE]->(formula) WHERE edge.run IN runs AND edge.rank <= $most_claims
   | [edge.rank, formula.formula, edge.adduct, edge.degree]
     + [value IN [edge.error_ppm, edge.score, edge.confidence]
        | CASE WHEN abs(value) < Infinity THEN round(value * 100) / 100 END]] AS candidates,
  COLLECT {
    MATCH (feature)-[edge:SIMILAR_TO|NEXT_HOMOLOG|ISOTOPOLOGUE_OF|ADDUCT_OF|CORRELATES_WITH]->(other)
    WHERE edge.run IN runs
    RETURN DISTINCT [type(edge), other.position, coalesce(
      edge.cosine, edge.partial_correlation, edge.isotope, edge.adduct + ' of ' + edge.main_adduct
    )]
  } AS edges,
  [(feature)-[result:COMPARED_IN]->(comparison) WHERE result.run IN runs
   | result {comparison: comparison.name, .fold_change, .p_adjusted, .vip, .selected, .absent_from, .not_tested}] AS results,
  [(feature)-[link:SAME_AS]->(other) WHERE link.run IN runs | [other.study, other.id, link.evidence]][..$most_claims] AS links,
  feature.polarity AS polarity
ORDER BY position
// One row, which the driver reads far faster than a row each.
RETURN collect({claims: claims, candidates: candidates, edges: edges, results: results, links: links, polarity: polarity}) AS features
