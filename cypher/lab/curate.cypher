// Record what a person says of features, and set aside the earlier words that it contradicts.
// A word that is there already is left, so the query is safe to repeat.
MATCH (study:Study {name: $study})
SET study.curated = $words[0].word.uid  // shows an export that the study changed under it
WITH study
UNWIND $words AS row
MATCH (feature:Feature {key: row.key}) USING INDEX SEEK feature:Feature(key)
WHERE NOT EXISTS { (feature)<-[:ANNOTATES]-({uid: row.word.uid}) }
WITH feature, row, row.word AS word, [(feature)<-[:ANNOTATES]-(a {run: 'curation'}) | a] AS earlier
WITH feature, row, word, size(earlier) + 1 AS turn, [old IN earlier WHERE CASE
       WHEN word.verdict = 'withdraw' THEN old.status <> 'superseded'
       WHEN old.status = 'confirmed' AND word.status = 'confirmed' THEN true
       ELSE old.status IN ['confirmed', 'rejected'] AND old.status <> word.status
            AND (old.name IN [word.name, word.identity] OR old.identity = word.name OR old.formula = word.formula
                 OR left(old.inchikey, 14) = left(word.inchikey, 14))
     END] AS contradicted

// Of a rejected name and formula, the one that is not confirmed now stays rejected.
FOREACH (old IN [old IN contradicted WHERE old.status = 'rejected' AND word.status = 'confirmed'
                 AND (old.name <> coalesce(word.name, '') OR old.formula <> coalesce(word.formula, ''))] |
  CREATE (feature)<-[:ANNOTATES]-(rest:Annotation)
  SET rest = properties(old), rest.uid = old.uid + '+',
      rest.name = nullIf(old.name, word.name), rest.formula = nullIf(old.formula, word.formula),
      rest.inchikey = CASE WHEN old.name = word.name OR left(old.inchikey, 14) = left(word.inchikey, 14) THEN null
                           ELSE old.inchikey END)
FOREACH (old IN contradicted | SET old.status = 'superseded', old.seed = false)

CREATE (feature)<-[:ANNOTATES]-(curation:Annotation {run: 'curation', source: 'person', origin: 'curation'})
SET curation += word, curation.seed = word.status = 'confirmed', curation.turn = turn
WITH curation, row WHERE curation.seed AND curation.formula IS NOT NULL
MERGE (formula:Formula {formula: curation.formula})
ON CREATE SET formula.mass = row.mass
CREATE (curation)-[:HAS_FORMULA]->(formula)
