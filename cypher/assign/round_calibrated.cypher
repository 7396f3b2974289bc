// One round of the calibrated method. A feature settles when one candidate is $sure enough to be a seed.
// A candidate comes with its unweighted terms, its degree in the seed network, and the numbers of the study's
// own formulas that lie one reaction away. $seeded says which of those earlier rounds have made seeds.
UNWIND $features AS feature
WITH feature,
     [c IN feature.candidates | c.degree + size([number IN c.linked WHERE $seeded[number]])] AS degrees,
     range(0, size(feature.candidates) - 1) AS places
WITH feature, degrees, places, [i IN places |
       reduce(sum = $degree_weight * log(1 + degrees[i]), t IN range(0, size($weights) - 1) |
              sum + $weights[t] * feature.candidates[i].terms[t])
     ] AS scores
// A score is the log odds against "none of these", so a candidate's share of all the odds is its confidence.
WITH feature, degrees, places, scores, reduce(sum = feature.unlisted, score IN scores | sum + exp(score)) AS odds
WITH feature, degrees, places, scores, [score IN scores | exp(score) / odds] AS confidences
WHERE any(confidence IN confidences WHERE confidence >= $sure)
// A candidate's rank is one more than the count of those that beat it. Of equals, the first wins.
WITH feature, degrees, scores, confidences,
     [i IN places | 1 + size([j IN places WHERE scores[j] > scores[i] OR scores[j] = scores[i] AND j < i])] AS ranks
RETURN collect([feature.first, ranks, degrees, scores, confidences]) AS settled
