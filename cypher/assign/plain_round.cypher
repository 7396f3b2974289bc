// Round $round of Sun et al., in plain form: it decides that round again from a study's stored candidates.
MATCH (study:Study {name: $study})-[:HAS_FEATURE]->(feature)-[candidate:CANDIDATE {round: $round}]->(formula)
WHERE candidate.run IN study.runs
MATCH (network:SeedNetwork {name: $network})
// The degree: how many seeds lie one reaction away. The winners of earlier rounds are seeds too.
WITH feature, candidate, formula, COUNT {
  MATCH (formula)-[:REACTS_TO {reaction_set: network.reaction_set}]-(seed)
  WHERE (EXISTS { (seed)-[:IN_NETWORK]->(network) }
         AND 50 <= seed.mass <= 800 AND seed.formula =~ '([CHNOPS][0-9]*)+')
     OR EXISTS { (seed)<-[:HAS_FORMULA]-(won {run: candidate.run}) WHERE won.round < $round }
} AS degree
WHERE degree >= $min_degree
WITH feature, max(degree) AS highest, collect({formula: formula.formula, degree: degree, edge: candidate}) AS rivals
UNWIND rivals AS rival
WITH feature, rival,
     $weights[0] * rival.degree / highest
     - $weights[1] * rival.edge.mass_score
     + $weights[2] * rival.edge.isotope_score AS score
ORDER BY score DESC, abs(rival.edge.error_ppm)
WITH feature, head(collect(rival)) AS winner, max(score) AS score
RETURN feature.id AS feature_id, winner.formula AS formula, winner.degree AS degree, score
