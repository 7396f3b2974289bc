// Every layer's edges from a range of features: a row for each type, with parallel lists.
// $properties names, for each type, the properties to list.
MATCH (study:Study {name: $study})
WITH study.runs AS runs
UNWIND range($first, $last) AS position
MATCH (source:Feature {key: $prefix + toString(position)}) USING INDEX SEEK source:Feature(key)
MATCH (source)-[edge:SIMILAR_TO|TRANSFORMS_TO|NEXT_HOMOLOG|ISOTOPOLOGUE_OF|ADDUCT_OF|CORRELATES_WITH]->(target)
WHERE edge.run IN runs
WITH type(edge) AS type, collect(position) AS sources, collect(target.position) AS targets, collect(edge) AS edges
RETURN type, sources, targets, [name IN $properties[type] | [edge IN edges | edge[name]]] AS values
ORDER BY type
