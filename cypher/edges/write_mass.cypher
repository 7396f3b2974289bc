// Mass differences, from light to heavy. $sources and $targets are places in $positions.
UNWIND $positions AS position
MATCH (feature:Feature {key: $prefix + toString(position)}) USING INDEX SEEK feature:Feature(key)
WITH collect(feature) AS features
UNWIND range(0, size($sources) - 1) AS row
WITH row, features[$sources[row]] AS source, features[$targets[row]] AS target
CREATE (source)-[:TRANSFORMS_TO {run: $run, transformation: $transformation[row]}]->(target)
