// What the report shows of each of a range of features: claims, candidate formulas and structures, results and links.
MATCH (study:Study {name: $study})
WITH study.runs AS runs
UNWIND range($first, $last) AS position
MATCH (feature:Feature {key: $prefix + toString(position)})
USING INDEX SEEK feature:Feature(key)
WITH position,
  [(feature)<-[:ANNOTATES]-(claim)
   WHERE NOT claim.source IN ['consensus', 'check', 'note'] AND claim.run IN runs AND coalesce(claim.rank, 1) <= $most
   | claim {.*, parent: head([(claim)-[:DERIVED_FROM]->()-[:ANNOTATES]->(parent) | parent.position])}] AS claims,
  [(feature)-[edge:CANDIDATE]->(formula) WHERE edge.rank <= $most AND edge.run IN runs
   | [edge.rank, formula.formula, edge.adduct, edge.degree]
     + [value IN [edge.error_ppm, edge.score, edge.confidence]
        | CASE WHEN abs(value) < Infinity THEN round(value * 100) / 100 END]] AS candidates,
  [(feature)-[edge:STRUCTURE_CANDIDATE]->(compound) WHERE edge.rank <= $most AND edge.run IN runs
   | edge {.rank, .confidence, .formula, .adduct, .explained_mz, .explained_formulas, .spectrum_position,
           accession: compound.accession, name: compound.name, smiles: compound.smiles, inchikey: compound.inchikey}] AS structures,
  [(feature)-[result:COMPARED_IN]->(comparison) WHERE result.run IN runs
   | result {comparison: comparison.name, .fold_change, .p_adjusted, .vip, .selected, .absent_from, .not_tested}] AS results,
  // Either of a pair of polarities may have drawn the link between them.
  [(feature)-[link:SAME_AS|SAME_COMPOUND]-(other) WHERE link.run IN runs OR type(link) = 'SAME_COMPOUND'
   | [other.study, other.id, CASE type(link) WHEN 'SAME_AS' THEN link.evidence ELSE 'the same samples' END]
  ][..$most] AS links
ORDER BY position
// One row, which the driver reads far faster than a row each.
RETURN collect([claims, candidates, structures, results, links]) AS features
