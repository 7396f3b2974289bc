// One layer, as one list: each edge is a list of the ids of its ends and its $properties.
MATCH (study:Study {name: $study})-[:HAS_FEATURE]->(source)
WITH study.runs AS runs, source ORDER BY source.position
WITH source, COLLECT {
  MATCH (source)-[edge]->(target) WHERE type(edge) = $type AND edge.run IN runs
  WITH target, [name IN $properties | edge[name]] AS values
  RETURN [source.id, target.id] + values ORDER BY target.position, values
} AS edges
UNWIND edges AS edge
RETURN collect(edge) AS edges
