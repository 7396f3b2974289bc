// An isotopologue, adduct, multimer or in-source loss is no new compound: it takes its main ion's formula.
UNWIND $offers AS offer
MATCH (main:Feature {key: $prefix + toString(offer.main)})<-[:ANNOTATES]-(parent {run: $run})
USING INDEX SEEK main:Feature(key)
WITH offer, main, parent
MATCH (feature:Feature {key: $prefix + toString(offer.position)})
USING INDEX SEEK feature:Feature(key)
WHERE NOT EXISTS { (feature)<-[:ANNOTATES]-(no {status: 'rejected'}) WHERE no.formula = parent.formula }
WITH offer, main, parent, feature, head([(feature)<-[:ANNOTATES]-(a {run: $run}) | a]) AS own
// Some forms have the very mass of another compound. If the network knows that one, it is a rival; and it
// stays where the main ion's formula is not known, or the step is also one of the commonest reactions.
WITH *, coalesce(own.formula = parent.formula, false) AS agrees,
     coalesce(own.in_network AND own.formula <> parent.formula AND NOT offer.salt, false) AS rival
WITH *, rival AND (offer.metabolic OR NOT parent.in_network) AS stays
WITH *, CASE WHEN stays THEN own WHEN agrees AND own.confidence > parent.confidence THEN own ELSE parent END AS basis,
     CASE WHEN stays THEN $trust.stays WHEN agrees THEN 1.0 WHEN rival THEN $trust.rival ELSE $trust.usual END AS trust,
     CASE WHEN stays THEN own ELSE parent END AS giver
WITH feature, own, parent, giver, stays, {
  run: $run, source: 'assignment', seed: false, rank: 1, round: giver.round, main_id: main.id,
  formula: giver.formula, in_network: giver.in_network, example: giver.example, isotope: offer.isotope,
  adduct: CASE WHEN stays THEN own.adduct ELSE offer.adduct END,
  error_ppm: CASE WHEN stays THEN own.error_ppm ELSE offer.error_ppm END,
  confidence: basis.confidence * trust, q_value: 1 - (1 - basis.q_value) * trust,
  flags: $flags + CASE WHEN stays THEN 'possible_ion_form' ELSE offer.flag END,
  alternatives: COLLECT {
    UNWIND [own.formula, parent.formula] + giver.alternatives AS other
    WITH other WHERE other <> giver.formula AND NOT EXISTS {
      (feature)<-[:ANNOTATES]-(no {status: 'rejected'}) WHERE no.formula = other
    }
    RETURN DISTINCT other
  }
} AS answer, head([(giver)-[:HAS_FORMULA]->(formula) | formula]) AS formula
MATCH (run:Run {uid: $run})
CREATE (heir:Annotation)-[:ANNOTATES]->(feature), (heir)-[:HAS_FORMULA]->(formula), (heir)-[:MADE_BY]->(run)
SET heir = answer
FOREACH (_ IN CASE WHEN stays THEN [] ELSE [1] END | CREATE (heir)-[:DERIVED_FROM]->(parent))
DETACH DELETE own
