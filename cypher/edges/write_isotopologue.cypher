// From a heavy isotopologue to its monoisotopic ion. $sources and $targets are places in $positions.
UNWIND $positions AS position
MATCH (feature:Feature {key: $prefix + toString(position)}) USING INDEX SEEK feature:Feature(key)
WITH collect(feature) AS features
UNWIND range(0, size($sources) - 1) AS row
WITH row, features[$sources[row]] AS source, features[$targets[row]] AS target
CREATE (source)-[:ISOTOPOLOGUE_OF {run: $run, isotope: $isotope[row], ratio: $ratio[row]}]->(target)
