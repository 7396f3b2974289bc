// The seed in force at each feature. One whose name, formula or structure a person rejected there is none.
MATCH (study:Study {name: $study})
WITH study, study.runs AS runs
MATCH (study)-[:HAS_FEATURE]->(feature)<-[:ANNOTATES]-(seed {seed: true})
WHERE seed.run IN runs AND (seed.run = 'curation' OR NOT EXISTS {
  (feature)<-[:ANNOTATES]-(no {status: 'rejected'})
  WHERE no.formula = seed.formula OR no.name = seed.name OR left(no.inchikey, 14) = left(seed.inchikey, 14)
})
WITH feature, seed
ORDER BY seed.run <> 'curation', seed.source <> 'person', 'mass_only' IN coalesce(seed.flags, []),
         seed.source <> 'lab', seed.formula IS NULL, coalesce(seed.score, 0) DESC, seed.name, seed.formula
WITH feature, head(collect(seed)) AS seed
RETURN feature {.position, .id, .mz, .polarity} AS feature, properties(seed) AS seed
ORDER BY feature.position
