// 13. Across studies
// The features that link matched with those of other studies, the best evidence first,
// and what they are known as there.
// :param study = null
// :param feature = null
// :param limit = 50
MATCH (s:Study) WHERE $study IS NULL OR s.name = toString($study)
WITH s ORDER BY s.created DESC LIMIT 1
MATCH (s)-[:HAS_FEATURE]->(f)-[e:SAME_AS]-(n)<-[:HAS_FEATURE]-(other:Study)
WHERE (e.run IN s.runs OR e.run IN other.runs) AND ($feature IS NULL OR f.id = toString($feature))
WITH other, f, n, e ORDER BY size(e.evidence) DESC
WITH other, f, n, head(collect(e)) AS e,
     [p = (n)<-[:ANNOTATES]-(a {source: 'consensus'}) WHERE a.run IN other.runs | p] AS known
RETURN f.id AS feature_id, f.mz AS mz, other.name AS other_study, n.id AS other_id, e.evidence AS evidence,
       round(e.cosine, 3) AS cosine,
       coalesce(last(nodes(known[0])).identity, last(nodes(known[0])).name) AS known_as, [f, e, n] + known AS picture
ORDER BY size(evidence) DESC, known_as IS NULL, mz LIMIT toInteger($limit)
