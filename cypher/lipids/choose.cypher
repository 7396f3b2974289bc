// Give each feature the best of its lipid candidates. A candidate's odds follow from its terms and their
// $weights, and "none of these" has odds of 1. A seed has one candidate, with the confidence `given`.
MATCH (study:Study {name: $study}), (run:Run {uid: $run})
USING INDEX SEEK run:Run(uid)
WITH run, study.runs AS runs
UNWIND $features AS row
MATCH (feature:Feature {key: $prefix + toString(row.position)})
USING INDEX SEEK feature:Feature(key)
// A relative of another kind of seed may have the very formula of a lipid, as a GPNAE has that of an LPE.
WITH run, feature, row, COLLECT {
  MATCH (feature)<-[:ANNOTATES]-(claim)
  WHERE claim.run IN runs AND claim.source = 'propagation' AND claim.rank = 1 AND claim.name IS NOT NULL
    AND claim.seed_id IN $other_seeds
  RETURN claim
} AS claims
UNWIND row.candidates AS candidate
WITH run, feature, claims, row.unlisted_odds AS unlisted_odds, candidate,
     exp(reduce(score = 0.0, i IN range(0, size(candidate.terms) - 1) | score + $weights[i] * candidate.terms[i])) AS odds
ORDER BY odds DESC, candidate.lipid.identity
WITH run, feature, claims, collect(candidate) AS ranking, collect(odds) AS odds, 1 + unlisted_odds AS no_lipid
WITH run, feature, ranking, ranking[0] AS best, odds, reduce(total = no_lipid, each IN odds | total + each) AS total, claims
// Only the class's own fragments stand against such a relative. `not_isomer` is below 1 where seeds show such isomers.
WITH run, feature, ranking, best, [each IN odds | each / total] AS chances,
     reduce(trust = 1.0, claim IN [claim IN claims WHERE claim.formula = best.lipid.formula] |
       1 - coalesce(claim.name_confidence, claim.confidence, 0) * (1 - best.class_shown)) AS trust
WITH run, feature, ranking, best, chances, coalesce(best.given, chances[0] * best.not_isomer * trust) AS confidence
// Mass alone names no lipid: a seed or a spectrum must show that the study has the class.
WHERE best.given IS NOT NULL OR (confidence >= $min_confidence AND NOT best.mass_alone)
CREATE (feature)<-[:ANNOTATES]-(lipid:Annotation {
  run: $run, source: 'lipid', seed: false, rank: 1, confidence: confidence, terms: best.terms,
  rivals: [rival IN ranking[1..] | rival.lipid.sum_composition], rival_confidences: chances[1..]
})-[:MADE_BY]->(run)
SET lipid += best.lipid
// Formulas are shared with other studies. Taking them in order keeps two runs from deadlocking.
WITH feature.position AS position, lipid, best.mass AS mass ORDER BY lipid.formula
MERGE (formula:Formula {formula: lipid.formula})
ON CREATE SET formula.mass = mass
CREATE (lipid)-[:HAS_FORMULA]->(formula)
RETURN collect(lipid {position, .*}) AS lipids
