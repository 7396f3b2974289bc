// Decide which pairs of equal m/z are one compound, and link them. A measure is NaN where there is none.
UNWIND range(0, size($sources) - 1) AS row
WITH row, $cosine[row] AS cosine, $rt_error_s[row] AS rt_error_s
WITH *, NOT isNaN(cosine) AS compared, NOT isNaN(rt_error_s) AS timed
WITH *, compared AND cosine >= $min_cosine AND $matched_peaks[row] >= $min_matches AS by_spectrum,
     timed AND abs(rt_error_s) <= $rt_tolerance_s AS by_rt
// Isomers share an m/z, and often a spectrum, so either measure may speak against a pair.
WHERE NOT $spectra_differ[row] AND (by_rt OR NOT timed) AND (by_spectrum OR by_rt OR $mass_is_enough[row])
MATCH (source:Feature {key: $prefix + toString($sources[row])}) USING INDEX SEEK source:Feature(key)
MATCH (target:Feature {key: $other_prefix + toString($targets[row])}) USING INDEX SEEK target:Feature(key)
CREATE (source)-[:SAME_AS {
  run: $run,
  evidence: 'mass' + CASE WHEN by_spectrum THEN '+spectrum' ELSE '' END + CASE WHEN by_rt THEN '+rt' ELSE '' END,
  error_ppm: round((source.mz / target.mz - 1) * 1e6, 2),
  cosine: CASE WHEN compared THEN round(cosine, 4) END,
  matched_peaks: CASE WHEN compared THEN $matched_peaks[row] END,
  rt_error_s: CASE WHEN timed THEN round(rt_error_s, 2) END
}]->(target)
RETURN count(*) AS links
