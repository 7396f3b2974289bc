// Delete the stored answers of some features, in the transaction that stores their new ones.
MATCH (study:Study {name: $study})
UNWIND $positions AS position
MATCH (feature:Feature {key: study.uid + '/' + toString(position)})<-[:ANNOTATES]-(answer {source: 'consensus'})
USING INDEX SEEK feature:Feature(key)
DETACH DELETE answer
