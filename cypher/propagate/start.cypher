// Hop 0: each seed as it was checked. `counts` is its formula as a list over the run's elements,
// and `ion` is its adduct's multimer, charge and mass shift.
MATCH (study)-[:HAS_RUN]->(run:Run {uid: $run})
UNWIND $seeds AS row
MATCH (feature:Feature {key: $prefix + toString(row.position)})
USING INDEX SEEK feature:Feature(key)
WITH run, row, feature, head([
  (feature)<-[:ANNOTATES]-(seed {seed: true})
  WHERE seed.run IN study.runs AND coalesce(seed.name, '') = coalesce(row.given_name, '')
    AND coalesce(seed.formula, '') = coalesce(row.properties.formula, '') | seed
]) AS seed
CREATE (feature)<-[:ANNOTATES]-(check:Annotation {
  run: $run, source: 'check', seed: false, hops: 0, seed_id: feature.id, seed_position: row.position,
  seed_name: row.properties.name, seed_counts: row.properties.counts
})-[:MADE_BY]->(run)
SET check += row.properties
FOREACH (given IN [given IN [seed] WHERE given IS NOT NULL] | CREATE (check)-[:DERIVED_FROM]->(given))
