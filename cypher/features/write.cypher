// One batch of features, as parallel lists. An empty list leaves its property out.
MATCH (study)-[:HAS_RUN]->(:Run {uid: $run})
UNWIND range(0, size($ids) - 1) AS row
CREATE (study)-[:HAS_FEATURE]->(:Feature {
  key: $prefix + toString($first + row), position: $first + row, study: $study, id: $ids[row],
  mz: $mz[row], rt_s: $rt_s[row], polarity: $polarity[row], adduct: $adducts[row],
  charge: $charges[row], ccs: $ccs[row], mobility: $mobility[row],
  intensity: $intensity[row], intensities: $intensities[row]
})
