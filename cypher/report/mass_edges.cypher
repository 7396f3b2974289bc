// The mass edges of some features, those to each other first. A whole mass layer is too large for a page.
MATCH (study:Study {name: $study})
WITH study.runs AS runs
UNWIND $positions AS position
MATCH (feature:Feature {key: $prefix + toString(position)})
USING INDEX SEEK feature:Feature(key)
RETURN COLLECT {
  MATCH (feature)-[edge:TRANSFORMS_TO]-(other) WHERE edge.run IN runs
  RETURN [startNode(edge).position, endNode(edge).position, edge.transformation]
  ORDER BY $chosen[other.position] DESC, abs(other.mz - feature.mz) LIMIT $most
} AS edges
