// Turn some shortlists into STRUCTURE_CANDIDATE relationships and, where there is an answer, an Annotation.
// $described has the likely candidates of each, from number $first on; $classes has everyone's classes.
MATCH (run:Run {uid: $run})<-[:MADE_BY]-(s:Shortlist)
USING INDEX SEEK run:Run(uid)
WHERE $first <= s.number < $first + size($described)
MATCH (feature:Feature {key: $prefix + toString(s.position)})
USING INDEX SEEK feature:Feature(key)
WITH run, feature, s, s.beliefs AS beliefs,
     [(s)-[link:RESEMBLES]->(other) | other {.number, .beliefs, weight: link.strength}] AS neighbours
WITH *, 1 - reduce(sum = 0.0, belief IN beliefs | sum + belief) AS unlisted,
     reduce(sum = $class_doubt, n IN neighbours | sum + n.weight * reduce(all = 0.0, b IN n.beliefs | all + b)) AS voices
CALL (s, beliefs) {
  UNWIND $described[s.number - $first] AS candidate
  WITH candidate ORDER BY beliefs[candidate.place] DESC, candidate.accession
  RETURN collect(candidate) AS ranked
}
// A class has the chances of its candidates. The chance of an unlisted compound is shared out by the neighbours.
CALL (s, beliefs, neighbours, unlisted, voices) {
  UNWIND [{number: s.number, beliefs: beliefs, say: 1.0}]
       + [n IN neighbours | n {.number, .beliefs, say: unlisted * n.weight / voices}] AS voter
  UNWIND $classes[voter.number] AS vote
  WITH vote[1] AS class, sum(voter.say * voter.beliefs[vote[0]]) AS confidence ORDER BY confidence DESC, class
  RETURN collect({class: class, confidence: confidence}) AS classes
}
CALL (feature, s, beliefs, ranked) {
  UNWIND range(0, size(ranked) - 1) AS rank
  WITH rank, ranked[rank] AS candidate, ranked[rank].place AS i
  MATCH (compound:Compound {accession: candidate.accession})
  USING INDEX SEEK compound:Compound(accession)
  CREATE (feature)-[edge:STRUCTURE_CANDIDATE {
    run: $run, rank: rank + 1, confidence: beliefs[i], fame: s.fame[i], neighbours: s.neighbours[i],
    full_vote: s.full_vote, taken: s.taken[i]
  }]->(compound)
  SET edge += candidate.terms
}
WITH run, feature, s, unlisted, classes, ranked[0] AS best, beliefs[ranked[0].place] AS confidence,
     CASE WHEN classes[0].confidence >= $min_class THEN classes[0] END AS agreed
// A doubtful structure gives way to a likely class that is not its own.
WITH *, coalesce(confidence >= $min_identity AND (agreed IS NULL OR agreed.class = best.class OR confidence >= 0.5), false)
        AS named
WHERE named OR agreed IS NOT NULL
CREATE (feature)<-[:ANNOTATES]-(answer:Annotation)-[:MADE_BY]->(run)
SET answer = CASE WHEN named THEN {
      identity: best.name, inchikey: best.inchikey, smiles: best.smiles, class: best.class,
      class_confidence: head([one IN classes WHERE one.class = best.class | one.confidence]),
      formula: best.terms.formula, adduct: best.terms.adduct, error_ppm: best.terms.error_ppm,
      confidence: confidence, formula_confidence: s.formula_beliefs[s.formula_of[best.place]]
    } ELSE {class: agreed.class, class_confidence: agreed.confidence, formula: s.formula, adduct: s.adduct} END,
    answer += {
      run: $run, source: 'identification', seed: false, rank: 1, unlisted: unlisted,
      fragment_of_mz: s.fragment_of_mz,
      of_seed: CASE WHEN s.seed THEN true END
    }
WITH answer
MATCH (formula:Formula {formula: answer.formula})
USING INDEX SEEK formula:Formula(formula)
CREATE (answer)-[:HAS_FORMULA]->(formula)
