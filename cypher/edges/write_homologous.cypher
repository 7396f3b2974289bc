// Steps of homologous series, from light to heavy. $sources and $targets are places in $positions.
UNWIND $positions AS position
MATCH (feature:Feature {key: $prefix + toString(position)}) USING INDEX SEEK feature:Feature(key)
WITH collect(feature) AS features
UNWIND range(0, size($sources) - 1) AS row
WITH row, features[$sources[row]] AS source, features[$targets[row]] AS target
CREATE (source)-[:NEXT_HOMOLOG {run: $run, series: $series[row], mz_step: $mz_step[row], rt_step_s: $rt_step_s[row]}]->(target)
