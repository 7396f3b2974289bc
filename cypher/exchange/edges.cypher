// The edges of some types from a range of features: a row for each type, with parallel lists.
// $properties names, for each type that is wanted, the properties to list.
// Unless $every_mass_edge, a mass difference counts only where a spectrum or a series joins the pair too, or where
// it is a step from one seed. $seed_ids and $hops give, by position, each feature's seed and its distance from it.
MATCH (study:Study {name: $study})
WITH study.runs AS runs
UNWIND range($first, $last) AS position
MATCH (source:Feature {key: $prefix + toString(position)}) USING INDEX SEEK source:Feature(key)
WITH runs, position, source,
     [(source)-[other:SIMILAR_TO|NEXT_HOMOLOG]-(alike) WHERE other.run IN runs | alike] AS alike
MATCH (source)-[edge]->(target)
WHERE CASE
  WHEN $properties[type(edge)] IS NULL THEN false
  WHEN type(edge) <> 'TRANSFORMS_TO' OR $every_mass_edge OR target IN alike THEN edge.run IN runs
  WHEN $seed_ids[position] IS NULL THEN false
  ELSE $seed_ids[position] = $seed_ids[target.position] AND abs($hops[position] - $hops[target.position]) = 1
       AND edge.run IN runs
END
WITH type(edge) AS type, collect(position) AS sources, collect(target.position) AS targets, collect(edge) AS edges
RETURN type, sources, targets, [name IN $properties[type] | [edge IN edges | edge[name]]] AS values
