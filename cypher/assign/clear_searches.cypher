// Delete some of a run's working nodes.
MATCH (run:Run {uid: $run})<-[:MADE_BY]-(scratch:Search|RunSeeds)
USING INDEX SEEK run:Run(uid)
WITH scratch LIMIT $limit
DETACH DELETE scratch
RETURN count(*) AS found
