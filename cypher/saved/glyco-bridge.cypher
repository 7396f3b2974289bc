// 4. The glyco bridge
// Features one or two hexoses heavier than a seed. A sugar changes the spectrum, so often only the mass layer
// crosses to them. Real variants resemble one another and come first; one with no similar spectrum may be chance.
// :param study = null
// :param limit = 50
MATCH (s:Study) WHERE $study IS NULL OR s.name = toString($study)
WITH s ORDER BY s.created DESC LIMIT 1
MATCH (s)-[:HAS_FEATURE]->(f)<-[:ANNOTATES]-(seed {source: 'consensus', hops: 0}) WHERE seed.run IN s.runs
MATCH bridge = (f)-[e:TRANSFORMS_TO]->(variant)
WHERE e.run IN s.runs AND e.transformation IN ['C6H10O5', 'C12H20O10', 'C12H20O11']
WITH s, f, e, variant, bridge, head(collect(seed)) AS seed,
     COUNT { (variant)-[x:SIMILAR_TO]-() WHERE x.run IN s.runs } AS similar_spectra
ORDER BY similar_spectra DESC, variant.mz LIMIT toInteger($limit)
WITH s, collect({f: f, e: e, variant: variant, bridge: bridge, seed: seed, similar: similar_spectra}) AS rows
UNWIND rows AS row
WITH s, row, row.f AS f, row.variant AS variant, row.seed AS seed, [each IN rows | each.variant] AS variants
RETURN f.id AS seed_id, seed.name AS seed_name, row.e.transformation AS gained, variant.id AS feature_id,
       variant.mz AS mz, round(variant.rt_s - f.rt_s, 1) AS rt_shift_s, row.similar AS similar_spectra,
       [row.bridge] + [p = (seed)-[:ANNOTATES]->(f) | p]
       + [p = (variant)-[x:SIMILAR_TO|NEXT_HOMOLOG]->(n) WHERE x.run IN s.runs AND n IN variants | p] AS picture
