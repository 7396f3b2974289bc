// Error rates for the list of features at each grade of belief and above. Decoys have no right formula, so
// they show `chance`: the share of that list that would be matched as well without one. The q-value is
// the larger of that and the list's own doubt, which covers rival formulas.
// Some of the $features and $decoys had no candidate, and so have no Search.
MATCH (run:Run {uid: $run})<-[:MADE_BY]-(ledger:Ledger {run: $run})
USING INDEX SEEK run:Run(uid)
CALL (run) {
  MATCH (run)<-[:MADE_BY]-(search:Search)
  WITH search.grade AS grade, search.decoy AS decoy, search.beliefs[search.ranking[0]] AS belief
  WITH grade, count(CASE WHEN NOT decoy THEN 1 END) AS features, count(CASE WHEN decoy THEN 1 END) AS decoys,
       sum(CASE WHEN NOT decoy THEN 1 - belief END) AS doubt
  RETURN collect({grade: grade, features: features, decoys: decoys, doubt: doubt}) AS grades
}
// Decoys are counted from 1, as finding none does not show that there are none.
WITH ledger, [grade IN range(0, 162) |
  reduce(sum = {features: 0.0, decoy_share: 1.0 / $decoys, doubt: 0.0}, g IN [g IN grades WHERE g.grade >= grade] | {
    features: sum.features + g.features,
    decoy_share: sum.decoy_share + toFloat(g.decoys) / $decoys,
    doubt: sum.doubt + g.doubt
  })
] AS lists
// Only features without a right formula match by chance. Those below a list tell how many there are (Storey).
WITH ledger, lists, reduce(
  least = toFloat($features),
  estimate IN [l IN lists WHERE l.decoy_share <= 0.5 | ($features - l.features + 1) / (1 - l.decoy_share)] |
  CASE WHEN estimate < least THEN estimate ELSE least END
) AS nulls
WITH ledger, nulls, [l IN lists | CASE
  WHEN nulls * l.decoy_share < l.features THEN [nulls * l.decoy_share / l.features, l.doubt / l.features]
  ELSE [1.0, 1.0]
END] AS rates
// A grade is as good as the best list that holds it.
SET ledger.chance = [grade IN range(0, 162) |
      reduce(least = 1.0, r IN rates[0..grade + 1] | CASE WHEN r[0] < least THEN r[0] ELSE least END)],
    ledger.q_values = [grade IN range(0, 162) |
      reduce(least = 1.0, q IN [r IN rates[0..grade + 1] | CASE WHEN r[0] > r[1] THEN r[0] ELSE r[1] END] |
        CASE WHEN q < least THEN q ELSE least END)]
RETURN ledger.chance[162] AS least_chance, 1 - nulls / $features AS share_with_formula
