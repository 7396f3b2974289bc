// 3. A seed's neighbourhood
// The features that the spectral (red), mass (blue) and homologous (green) layers join to one feature,
// those with the most layers first. By default, the seed with the most spectral and homologous edges.
// :param study = null
// :param feature = null
// :param limit = 50
MATCH (s:Study) WHERE $study IS NULL OR s.name = toString($study)
WITH s ORDER BY s.created DESC LIMIT 1
MATCH (s)-[:HAS_FEATURE]->(f)
WHERE f.id = toString($feature)
   OR $feature IS NULL AND EXISTS { (f)<-[:ANNOTATES]-(a {source: 'consensus', hops: 0}) WHERE a.run IN s.runs }
WITH s, f ORDER BY COUNT { (f)-[:SIMILAR_TO|NEXT_HOMOLOG]-() } DESC, f.position LIMIT 1
MATCH edge = (f)-[e:SIMILAR_TO|TRANSFORMS_TO|NEXT_HOMOLOG]-(n) WHERE e.run IN s.runs
WITH s, f, n, collect(edge) AS edges, collect(DISTINCT e.transformation) AS transformations,
     max(e.cosine) AS cosine, count(e.series) > 0 AS homologous, count(DISTINCT type(e)) AS layers
RETURN f.id AS feature_id, n.id AS neighbour_id, n.mz AS mz, layers, transformations, cosine, homologous,
       edges + [p = (f)<-[:ANNOTATES]-(a {source: 'consensus', hops: 0}) WHERE a.run IN s.runs | p][..1] AS picture
ORDER BY layers DESC, mz LIMIT toInteger($limit)
