// Edges of one layer. $sources and $targets are places in $positions; $values has a list for each property.
UNWIND $positions AS position
MATCH (feature:Feature {key: $prefix + toString(position)}) USING INDEX SEEK feature:Feature(key)
WITH collect(feature) AS features
UNWIND range(0, size($sources) - 1) AS row
WITH row, features[$sources[row]] AS source, features[$targets[row]] AS target
CREATE (source)-[edge:$($type) {run: $run}]->(target)
FOREACH (name IN keys($values) | SET edge[name] = $values[name][row])
