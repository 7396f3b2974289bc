// A run's own record of which formulas are seeds, so that the seed network itself is never changed.
// The run numbers its formulas, and the first $seeds of them are the network's.
MATCH (run:Run {uid: $run})
CREATE (seeds:RunSeeds {run: $run, seeded: [number IN range(0, $formulas - 1) | number < $seeds]})
CREATE (seeds)-[:MADE_BY]->(run)
