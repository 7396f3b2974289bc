// Tie the answer of each isotopologue or ion form to that of its main ion.
UNWIND $pairs AS pair
MATCH (ion:Feature {key: $prefix + toString(pair[0])})<-[:ANNOTATES]-(derived {run: $run})
USING INDEX SEEK ion:Feature(key)
WITH pair, collect(derived)[0] AS derived
MATCH (main:Feature {key: $prefix + toString(pair[1])})<-[:ANNOTATES]-(source {run: $run})
USING INDEX SEEK main:Feature(key)
CREATE (derived)-[:DERIVED_FROM]->(source)
