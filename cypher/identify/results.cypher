// Each feature's best structure or class, with the structures that it beat.
MATCH (study:Study {name: $study})
WITH study, study.runs AS runs
MATCH (study)-[:HAS_FEATURE]->(feature)<-[:ANNOTATES]-(a)
WHERE a.source = 'identification' AND a.run IN runs
WITH feature, a, COLLECT {
  MATCH (feature)-[candidate:STRUCTURE_CANDIDATE]->(compound) WHERE candidate.run = a.run
  RETURN candidate {.confidence, .explained, name: compound.name, accession: compound.accession} ORDER BY candidate.rank
} AS ranked
WITH *, CASE WHEN a.identity IS NOT NULL THEN ranked[0] END AS best
ORDER BY feature.position
WITH collect([
  feature.id, feature.mz, feature.rt_s, a.formula, a.adduct, a.error_ppm, a.formula_confidence, a.identity,
  a.confidence, a.inchikey, a.smiles, a.class, a.class_confidence, a.unlisted, best.explained, best.accession,
  [rival IN ranked WHERE best IS NULL OR rival.accession <> best.accession | [rival.name, rival.confidence]],
  a.of_seed IS NOT NULL
]) AS rows
RETURN [
  'feature_id', 'mz', 'rt_s', 'formula', 'adduct', 'error_ppm', 'formula_confidence', 'identity',
  'identity_confidence', 'inchikey', 'smiles', 'class', 'class_confidence', 'unlisted', 'explained', 'accession',
  'rivals', 'of_seed'
] AS columns, rows
