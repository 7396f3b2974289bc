// One round of Sun et al.: each open feature takes its best candidate of high enough degree.
// This is the fast form. plain_round.cypher says the same by walking REACTS_TO.
MATCH (run:Run {uid: $run})<-[:MADE_BY]-(seeds:RunSeeds {run: $run})
USING INDEX SEEK run:Run(uid)
WITH run, head(collect(seeds.seeded)) AS seeded
MATCH (run)<-[:MADE_BY]-(search:Search)
WHERE search.round IS NULL
WITH search, seeded, search.links AS links, search.ends AS ends
WITH search, [i IN range(0, size(ends) - 2) | size([n IN links[ends[i]..ends[i + 1]] WHERE seeded[n]])] AS degrees
WITH search, degrees, reduce(most = 0, d IN degrees | CASE WHEN d > most THEN d ELSE most END) AS most
WHERE most >= $min_degree
WITH search, degrees, most, search.mass_scores AS mass, search.isotope_scores AS isotope
WITH search, degrees, [i IN range(0, size(degrees) - 1) WHERE degrees[i] >= $min_degree] AS linked,
     [i IN range(0, size(degrees) - 1) |
       $weights[0] * degrees[i] / most - $weights[1] * mass[i] + $weights[2] * isotope[i]] AS scores
SET search.round = $round, search.degrees = degrees, search.scores = scores,
    search.ranking = COLLECT { UNWIND linked AS i RETURN i ORDER BY scores[i] DESC, i }
