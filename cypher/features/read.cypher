// All features as one row of lists, which the driver reads far faster than a row each.
// A list cannot be collected with nulls in it, so NaN, 0 and '' stand for them.
MATCH (study:Study|PendingStudy {uid: $uid})
CALL (study) {
  MATCH (study)-[:HAS_FEATURE]->(feature)
  OPTIONAL MATCH (feature)-[:HAS_SPECTRUM]->(spectrum) WHERE spectrum.run IN study.runs
  WITH feature, spectrum ORDER BY feature.position
  RETURN collect(feature.id) AS ids, collect(feature.mz) AS mz, collect(coalesce(feature.rt_s, NaN)) AS rt_s,
         collect(feature.polarity) AS polarity, collect(coalesce(feature.intensity, NaN)) AS intensity,
         collect(coalesce(feature.adduct, '')) AS adducts,
         collect(coalesce(feature.charge, spectrum.charge, 0)) AS charges, collect(coalesce(feature.ccs, NaN)) AS ccs,
         collect(coalesce(feature.mobility, NaN)) AS mobility, collect(spectrum IS NOT NULL) AS has_spectrum
}
RETURN ids, mz, rt_s, polarity, intensity, adducts, charges, ccs, mobility, has_spectrum,
       COLLECT { MATCH (study)-[:HAS_SAMPLE]->(sample) RETURN sample.name ORDER BY sample.position } AS samples
