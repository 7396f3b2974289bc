// A Search holds one feature's candidates as parallel lists while the run lasts. Those of candidate i are
// links[ends[i]..ends[i + 1]]: the numbers of the formulas one reaction away from it.
// This computes the two scores of Sun et al. that no round changes (their equations 2 and 3).
MATCH (run:Run {uid: $run})
UNWIND $searches AS row
CREATE (:Search {
  position: row.position, first: row.first,
  formulas: row.formulas, links: row.links, ends: row.ends,
  mass_scores: [error IN row.errors | abs(error) / $ppm],
  isotope_scores: [i IN range(0, size(row.formulas) - 1) |
    reduce(mean = 0.0, peak IN row.isotopologues | mean + CASE WHEN peak.expected[i] = 0 THEN 0 ELSE
      reduce(score = 0.0, part IN [
        1 - abs(peak.errors[i]) / $ppm,
        // The tolerance of a relative intensity is 500%. Where there is none, the mass counts twice.
        coalesce(1 - abs(peak.ratio - peak.expected[i]) / peak.expected[i] / 5, 1 - abs(peak.errors[i]) / $ppm)
      ] | score + CASE WHEN part > 0 THEN part / 2 ELSE 0 END)
    END / size(row.isotopologues))
  ]
})-[:MADE_BY]->(run)
