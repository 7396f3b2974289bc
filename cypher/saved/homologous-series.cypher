// 5. A homologous series
// One series from its lightest member to its heaviest: the longest that holds the feature.
// By default, the series with the most seeds.
// :param study = null
// :param feature = null
MATCH (s:Study) WHERE $study IS NULL OR s.name = toString($study)
WITH s ORDER BY s.created DESC LIMIT 1
MATCH (s)-[:HAS_FEATURE]->(f)-[:IN_SERIES]->(series)
WHERE series.run IN s.runs AND ($feature IS NULL OR f.id = toString($feature))
WITH s, series, sum(COUNT { (f)<-[:ANNOTATES]-(a {source: 'consensus', hops: 0}) WHERE a.run IN s.runs }) AS seeds
ORDER BY seeds DESC, series.size DESC, series.name LIMIT 1
MATCH (series)<-[:IN_SERIES]-(f)
WITH series, f, head([(f)<-[:ANNOTATES]-(a {source: 'consensus'}) WHERE a.run IN s.runs | a]) AS a
RETURN series.name AS series, series.unit AS unit, f.id AS feature_id, f.mz AS mz, f.rt_s AS rt_s,
       a.name AS name, a.formula AS formula, a.origin AS source,
       [f] + [p = (f)-[:NEXT_HOMOLOG {series: series.name, run: series.run}]->() | p]
           + [p = (a)-[:ANNOTATES]->(f) | p] AS picture, a.identity AS identity
ORDER BY mz
