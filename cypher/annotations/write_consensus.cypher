// The joined answers, each tied to the claims that it rests on. A row is a position, then the result columns.
MATCH (study)-[:HAS_RUN]->(run:Run {uid: $run})
WITH study.runs AS runs, run
UNWIND $rows AS row
MATCH (feature:Feature {key: $prefix + toString(row[0])})
USING INDEX SEEK feature:Feature(key)
WITH run, row, feature, [
  (feature)<-[:ANNOTATES]-(claim)
  WHERE claim.run IN runs AND (claim.seed OR claim.rank = 1) AND (claim.formula = row[1] OR claim.name = row[3])
  | claim
] AS claims
OPTIONAL MATCH (formula:Formula {formula: row[1]})
CREATE (feature)<-[:ANNOTATES]-(answer:Annotation {
  run: $run, source: 'consensus', seed: false, formula: row[1], adduct: row[2], name: row[3], error_ppm: row[4],
  confidence: row[5], q_value: row[6], layers: row[7], seed_id: row[8], hops: row[9], flags: row[10],
  alternatives: row[11]
})-[:MADE_BY]->(run)
FOREACH (claim IN claims | CREATE (answer)-[:DERIVED_FROM]->(claim))
FOREACH (known IN [known IN [formula] WHERE known IS NOT NULL] | CREATE (answer)-[:HAS_FORMULA]->(known))
