// All that people have said of a study's features, or of those in $ids, oldest first.
MATCH (:Study {name: $study})-[:HAS_FEATURE]->(feature)<-[:ANNOTATES]-(a {run: 'curation'})
WHERE $ids = [] OR feature.id IN $ids
RETURN feature.id AS feature_id, a.verdict AS verdict, a.status AS status, a.name AS name,
       a.formula AS formula, a.adduct AS adduct, round(a.error_ppm, 2) AS error_ppm, a.who AS who,
       a.when AS when, a.note AS note, a.uid AS uid, a.smiles AS smiles, coalesce(a.standard, false) AS standard
ORDER BY feature.position, a.turn, a.uid
