// APEX as published: the most layers win, then the smallest mass difference.
UNWIND $proposals AS proposal
WITH proposal WHERE NOT coalesce(proposal.formula, '') IN $features[proposal.feature].rejected_formulas
WITH proposal
ORDER BY CASE proposal.layers
           WHEN 'spectral+mass+homologous' THEN 1 WHEN 'mass+homologous' THEN 2 WHEN 'spectral+mass' THEN 3
           WHEN 'spectral+homologous' THEN 4 WHEN 'mass' THEN 5 WHEN 'homologous' THEN 6 ELSE 7
         END, abs(proposal.mz_step), abs(proposal.error_ppm), proposal.seed, proposal.name
WITH proposal.feature AS feature, collect(proposal) AS ranked, count(DISTINCT proposal.seed) AS seed_count,
     collect(DISTINCT proposal.formula) AS formulas
// Each other formula is kept too, with its own best proposal, and the feature is marked as conflicting.
WITH *, [head(ranked)] + [formula IN formulas WHERE formula <> coalesce(head(ranked).formula, '')
                          | head([other IN ranked WHERE other.formula = formula])] AS kept
UNWIND range(1, size(kept)) AS rank
WITH feature, seed_count, formulas, rank, kept[rank - 1] AS proposal
RETURN proposal.row AS row, rank = 1 AS spreads, {
  rank: rank, seed_count: seed_count,
  name: CASE WHEN NOT proposal.name IN $features[feature].rejected_names THEN proposal.name END,
  flags: CASE WHEN size(formulas) > 1 THEN ['conflict'] ELSE [] END,
  alternatives: [formula IN formulas WHERE formula <> coalesce(proposal.formula, '')]
} AS properties
