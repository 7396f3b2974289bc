// How each of a batch of features differs between the groups. A row is a position and its results.
MATCH (:Run {uid: $run})<-[:MADE_BY]-(comparison:Comparison)
UNWIND $rows AS row
MATCH (feature:Feature {key: $prefix + toString(row[0])})
USING INDEX SEEK feature:Feature(key)
CREATE (feature)-[result:COMPARED_IN {run: $run}]->(comparison)
SET result += row[1]
