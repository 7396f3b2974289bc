// The plain search: a feature is assigned when exactly one of the network's formulas matches its mass.
MATCH (run:Run {uid: $run})<-[:MADE_BY]-(search:Search)
USING INDEX SEEK run:Run(uid)
WITH search, search.formulas AS formulas
SET search.round = CASE WHEN all(formula IN formulas WHERE formula = formulas[0]) THEN $round END,
    search.ranking = range(0, size(formulas) - 1)
