// A seed that failed its check gets a flagged row, even if nothing is proposed for it.
MATCH (run:Run {uid: $run})<-[:MADE_BY]-(check {hops: 0, spreads: false})-[:ANNOTATES]->(feature)
WITH run, feature, [(feature)<-[:ANNOTATES]-(row {run: $run, source: 'propagation', rank: 1}) | row] AS rows
FOREACH (row IN rows | SET row.flags = coalesce(row.flags, []) + 'bad_seed')
FOREACH (_ IN CASE WHEN rows = [] THEN [1] ELSE [] END |
  CREATE (feature)<-[:ANNOTATES]-(:Annotation {
    run: $run, source: 'propagation', seed: false, rank: 1, flags: ['bad_seed']
  })-[:MADE_BY]->(run))
