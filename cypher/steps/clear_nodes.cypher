// Delete some of the nodes that these runs made.
MATCH (run:Run)<-[:MADE_BY]-(made)
USING INDEX SEEK run:Run(uid)
WHERE run.uid IN $runs
WITH made LIMIT $limit
DETACH DELETE made
RETURN count(*) AS found
