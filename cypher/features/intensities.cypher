// The intensities of a range of features.
UNWIND range($first, $last) AS position
MATCH (feature:Feature {key: $prefix + toString(position)})
USING INDEX SEEK feature:Feature(key)
WITH feature ORDER BY position
RETURN collect(feature.intensities) AS intensities
