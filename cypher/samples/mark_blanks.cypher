// Note the features that are no higher in the samples than in the blanks.
MATCH (run:Run {uid: $run})
UNWIND $positions AS position
MATCH (feature:Feature {key: $prefix + toString(position)})
USING INDEX SEEK feature:Feature(key)
CREATE (feature)<-[:ANNOTATES]-(:Annotation {run: $run, source: 'note', seed: false, flag: 'blank'})-[:MADE_BY]->(run)
