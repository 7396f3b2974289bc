// The winners of this round become seeds of this run. Returns what the round added.
MATCH (run:Run {uid: $run})<-[:MADE_BY]-(seeds:RunSeeds {run: $run})
USING INDEX SEEK run:Run(uid)
WITH run, seeds, seeds.seeded AS seeded
CALL (run) {
  MATCH (run)<-[:MADE_BY]-(search:Search {round: $round})
  RETURN count(*) AS features, collect(DISTINCT search.formulas[search.ranking[0]]) AS winners
}
WITH seeds, seeded, features, [number IN winners WHERE $reseed AND NOT seeded[number]] AS new
// A list cannot be changed in place: it is copied piece by piece, with `true` between the pieces.
WITH seeds, seeded, features, new, [-1] + COLLECT { UNWIND new AS n RETURN n ORDER BY n } AS cuts
SET seeds.seeded = COLLECT {
  UNWIND range(0, size(cuts) - 1) AS i
  UNWIND seeded[cuts[i] + 1..coalesce(cuts[i + 1], size(seeded))] + CASE WHEN i < size(new) THEN [true] ELSE [] END AS flag
  RETURN flag
}
RETURN features, size(new) AS formulas
