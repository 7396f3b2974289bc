// The formula and adduct that a run gave the features at these positions.
UNWIND $positions AS position
MATCH (feature:Feature {key: $prefix + toString(position)})<-[:ANNOTATES]-(a {run: $run})
USING INDEX SEEK feature:Feature(key)
RETURN collect([position, a.formula, a.adduct]) AS winners
