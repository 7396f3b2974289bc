// The winners of this round become seeds of this run. Returns what the round added.
MATCH (run:Run {uid: $run})<-[:MADE_BY]-(ledger:Ledger {run: $run})
USING INDEX SEEK run:Run(uid)
WITH run, ledger, ledger.seeded AS seeded
CALL (run) {
  MATCH (run)<-[:MADE_BY]-(search:Search {round: $round})
  WHERE NOT coalesce(search.decoy, false)
  RETURN count(*) AS features,
         collect(DISTINCT CASE WHEN search.reseeds THEN search.formulas[search.ranking[0]] END) AS winners
}
WITH ledger, seeded, features, [number IN winners WHERE $reseed AND NOT seeded[number]] AS new
// A list cannot be changed in place: it is copied piece by piece, with `true` between the pieces.
WITH ledger, seeded, features, new, [-1] + COLLECT { UNWIND new AS n RETURN n ORDER BY n } AS cuts
SET ledger.seeded = COLLECT {
  UNWIND range(0, size(cuts) - 1) AS i
  UNWIND seeded[cuts[i] + 1..coalesce(cuts[i + 1], size(seeded))] + CASE WHEN i < size(new) THEN [true] ELSE [] END AS flag
  RETURN flag
}
RETURN features, size(new) AS formulas
