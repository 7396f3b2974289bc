// Store the answers, each tied to its formula and to the claims that it rests on, and title their features.
MATCH (study)-[:HAS_RUN]->(run:Run {uid: $run})
WITH study.runs AS runs, study.uid + '/' AS prefix, run
UNWIND $answers AS row
MATCH (feature:Feature {key: prefix + toString(row.position)})
USING INDEX SEEK feature:Feature(key)
// Neo4j Browser shows a property of this name before any other.
SET feature.title = coalesce(row.answer.identity, row.answer.name,
                             coalesce(row.answer.formula + ' ', '') + 'm/z ' + toString(round(feature.mz, 4)))
WITH runs, run, feature, row.answer AS given WHERE given IS NOT NULL
WITH run, feature, given, [
  (feature)<-[:ANNOTATES]-(claim)
  WHERE claim.run IN runs AND (claim.seed OR claim.rank = 1) AND (claim.formula = given.formula OR claim.name = given.name)
  | claim
] AS claims
OPTIONAL MATCH (formula:Formula {formula: given.formula})
CREATE (feature)<-[:ANNOTATES]-(answer:Annotation {run: $run, source: 'consensus', seed: false})-[:MADE_BY]->(run)
SET answer += given
FOREACH (claim IN claims | CREATE (answer)-[:DERIVED_FROM]->(claim))
FOREACH (known IN [known IN [formula] WHERE known IS NOT NULL] | CREATE (answer)-[:HAS_FORMULA]->(known))
