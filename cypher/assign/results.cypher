// The winners of a run, published or not.
MATCH (run:Run {uid: $run})<-[:MADE_BY]-(a:Annotation)-[:ANNOTATES]->(feature)
USING INDEX SEEK run:Run(uid)
WITH collect([
  feature.position, feature.id, feature.mz, feature.rt_s, a.formula, a.adduct, a.error_ppm, a.confidence,
  a.q_value, a.flags, a.alternatives, a.source, a.round, a.degree, a.score, a.example
]) AS rows
RETURN [
  'position', 'feature_id', 'mz', 'rt_s', 'formula', 'adduct', 'error_ppm', 'confidence',
  'q_value', 'flags', 'alternatives', 'source', 'round', 'degree', 'score', 'example'
] AS columns, rows
