// From an ion form to the main ion of its compound. $sources and $targets are places in $positions.
UNWIND $positions AS position
MATCH (feature:Feature {key: $prefix + toString(position)}) USING INDEX SEEK feature:Feature(key)
WITH collect(feature) AS features
UNWIND range(0, size($sources) - 1) AS row
WITH row, features[$sources[row]] AS source, features[$targets[row]] AS target
CREATE (source)-[:ADDUCT_OF {run: $run, adduct: $adduct[row], main_adduct: $main_adduct[row], kind: $kind[row]}]->(target)
