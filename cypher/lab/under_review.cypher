// What a person sees of some features: the answer, and the structures that were weighed.
MATCH (study:Study {name: $study})-[:HAS_FEATURE]->(feature)
WHERE feature.id IN $ids
RETURN feature.id AS id, feature.key AS key, feature.mz AS mz, feature.polarity AS polarity,
       any(word IN [(feature)<-[:ANNOTATES]-(a {run: 'curation'}) | a] WHERE word.status <> 'superseded') AS curated,
       coalesce(head([
         (feature)<-[:ANNOTATES]-(a {source: 'consensus'}) WHERE a.run IN study.runs
         | a {.name, .formula, .adduct, .identity, .smiles, .inchikey, compound_class: a.class}
       ]), {}) AS answer,
       [(feature)-[c:STRUCTURE_CANDIDATE]->(compound) WHERE c.run IN study.runs
        | compound {.name, .smiles, .inchikey, compound_class: compound.class, formula: c.formula, adduct: c.adduct}
       ] AS rivals
