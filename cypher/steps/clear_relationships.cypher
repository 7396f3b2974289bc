// Delete what these runs drew from a range of features.
UNWIND range($first, $last) AS position
MATCH (feature:Feature {key: $prefix + toString(position)})-[drawn]->()
USING INDEX SEEK feature:Feature(key)
WHERE drawn.run IN $runs
DELETE drawn
