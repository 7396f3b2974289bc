// The ions at these positions, in the order given.
UNWIND range(0, size($positions) - 1) AS row
MATCH (feature:Feature {key: $prefix + toString($positions[row])})
USING INDEX SEEK feature:Feature(key)
RETURN feature.mz AS mz, feature.polarity AS polarity ORDER BY row
