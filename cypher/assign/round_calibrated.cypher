// One round: a candidate's share of its feature's likelihood is the belief in it. A feature settles when
// one candidate is sure enough to be a seed; in the last round all do. Decoys are treated alike.
MATCH (run:Run {uid: $run})<-[:MADE_BY]-(ledger:Ledger {run: $run})
USING INDEX SEEK run:Run(uid)
WITH run, head(collect(ledger.seeded)) AS seeded
MATCH (run)<-[:MADE_BY]-(search:Search)
WHERE search.round IS NULL
WITH search, seeded, search.links AS links, search.ends AS ends, search.fixed_scores AS fixed
WITH search, fixed,
     [i IN range(0, size(fixed) - 1) | size([n IN links[ends[i]..ends[i + 1]] WHERE seeded[n]])] AS degrees
WITH search, degrees, [i IN range(0, size(fixed) - 1) | fixed[i] + $degree_weight * log(1 + degrees[i])] AS scores
WITH search, degrees, scores, reduce(sum = search.rest + $unlisted, s IN scores | sum + exp(s)) AS total
WITH search, degrees, scores, [s IN scores | exp(s) / total] AS beliefs
WHERE any(belief IN beliefs WHERE belief >= $sure)
WITH search, degrees, scores, beliefs,
     COLLECT { UNWIND range(0, size(scores) - 1) AS i RETURN i ORDER BY scores[i] DESC, i } AS ranking
WITH *, beliefs[ranking[0]] AS belief
SET search.round = $round, search.degrees = degrees, search.scores = scores, search.beliefs = beliefs,
    search.ranking = ranking,
    // For the null search, beliefs are put in grades of equal steps in log odds.
    search.grade = CASE WHEN belief < 0.001 THEN 0 WHEN belief > 0.9999 THEN 162
                        ELSE toInteger(10 * (log(belief / (1 - belief)) + 7)) END
