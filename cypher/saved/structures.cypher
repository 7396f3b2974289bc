// 17. Candidate structures
// The structures that were weighed for one feature, the best first, with the fragments that each explains. By default, the feature with the most.
// :param study = null
// :param feature = null
// :param limit = 50
MATCH (s:Study) WHERE $study IS NULL OR s.name = toString($study)
WITH s ORDER BY s.created DESC LIMIT 1
MATCH (s)-[:HAS_FEATURE]->(f) WHERE $feature IS NULL OR f.id = toString($feature)
WITH s, f ORDER BY COUNT { (f)-[c:STRUCTURE_CANDIDATE]->() WHERE c.run IN s.runs } DESC, f.position LIMIT 1
MATCH picture = (f)-[c:STRUCTURE_CANDIDATE]->(compound) WHERE c.run IN s.runs
RETURN f.id AS feature_id, c.rank AS rank, compound.name AS name, round(c.confidence, 3) AS confidence,
       c.formula AS formula, c.adduct AS adduct, compound.class AS class, round(c.fame, 3) AS fame,
       round(c.explained, 2) AS explained, c.explained_formulas AS fragments, round(c.neighbours, 2) AS neighbours,
       compound.accession AS accession, compound.smiles AS smiles, picture
ORDER BY rank LIMIT toInteger($limit)
