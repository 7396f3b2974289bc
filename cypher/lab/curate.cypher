// Record what a person says of features, and set aside the earlier words that it contradicts.
// A word that is there already is left, so the query is safe to repeat.
UNWIND $words AS row
MATCH (feature:Feature {key: row.key}) USING INDEX SEEK feature:Feature(key)
WHERE NOT EXISTS { (feature)<-[:ANNOTATES]-({uid: row.word.uid}) }
WITH feature, row, row.word AS word, [(feature)<-[:ANNOTATES]-(a {run: 'curation'}) | a] AS earlier
WITH feature, row, word, size(earlier) + 1 AS turn, [old IN earlier WHERE CASE
       WHEN word.verdict = 'withdraw' THEN old.status <> 'superseded'
       WHEN old.status = 'confirmed' AND word.status = 'confirmed' THEN true
       ELSE old.status IN ['confirmed', 'rejected'] AND old.status <> word.status
            AND (old.name = word.name OR old.formula = word.formula)
     END] AS contradicted

// Of a rejected name and formula, the one that is not confirmed now stays rejected.
FOREACH (old IN [old IN contradicted WHERE old.status = 'rejected' AND word.status = 'confirmed'
                 AND (old.name <> coalesce(word.name, '') OR old.formula <> coalesce(word.formula, ''))] |
  CREATE (feature)<-[:ANNOTATES]-(rest:Annotation)
  SET rest = properties(old), rest.uid = old.uid + '+',
      rest.name = nullIf(old.name, word.name), rest.formula = nullIf(old.formula, word.formula))
FOREACH (old IN contradicted | SET old.status = 'superseded', old.seed = false)
// The stored answer of `annotate` no longer holds.
FOREACH (stale IN [(feature)<-[:ANNOTATES]-(a {source: 'consensus'}) | a] | DETACH DELETE stale)

CREATE (feature)<-[:ANNOTATES]-(curation:Annotation {run: 'curation', source: 'person', origin: 'curation'})
SET curation += word, curation.seed = word.status = 'confirmed', curation.turn = turn
WITH curation, row WHERE curation.seed AND curation.formula IS NOT NULL
MERGE (formula:Formula {formula: curation.formula})
ON CREATE SET formula.mass = row.mass
CREATE (curation)-[:HAS_FORMULA]->(formula)
