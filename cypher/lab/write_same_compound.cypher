// Of the $pairs of one neutral mass and time, link those whose abundance rises and falls together.
UNWIND $pairs AS pair
WITH pair WHERE pair.correlation >= $min_correlation AND pair.q_value <= $max_false_share
// A feature is one ion of one compound: its best pair says which, and it has one partner for each other adduct.
WITH pair ORDER BY pair.score DESC, pair.target
WITH pair.source AS ours, collect(pair) AS pairs
UNWIND [pair IN pairs WHERE pair.adduct = pairs[0].adduct
        AND pair = head([rival IN pairs WHERE rival.other_adduct = pair.other_adduct AND rival.adduct = pair.adduct])] AS pair
WITH pair ORDER BY pair.score DESC, pair.source
WITH pair.target AS theirs, collect(pair) AS pairs
UNWIND [pair IN pairs WHERE pair.other_adduct = pairs[0].other_adduct
        AND pair = head([rival IN pairs WHERE rival.other_adduct = pair.other_adduct AND rival.adduct = pair.adduct])] AS pair
MATCH (source:Feature {key: $prefix + toString(pair.source)}) USING INDEX SEEK source:Feature(key)
MATCH (target:Feature {key: $other_prefix + toString(pair.target)}) USING INDEX SEEK target:Feature(key)
CREATE (source)-[link:SAME_COMPOUND {run: $run}]->(target)
SET link += pair {.adduct, .other_adduct, .samples, neutral_mass: round(pair.neutral_mass, 5),
                  error_ppm: round(pair.error_ppm, 2), correlation: round(pair.correlation, 4),
                  rt_error_s: CASE WHEN NOT isNaN(pair.rt_error_s) THEN round(pair.rt_error_s, 2) END}
RETURN source.study AS source_study, source.id AS source_id, target.study AS target_study, target.id AS target_id,
       link.neutral_mass AS neutral_mass, link.adduct AS source_adduct, link.other_adduct AS target_adduct,
       link.error_ppm AS error_ppm, link.rt_error_s AS rt_error_s, link.correlation AS correlation,
       link.samples AS samples, source.mz AS mz, source.rt_s AS source_rt_s, target.rt_s AS target_rt_s
ORDER BY source.position, target.position
