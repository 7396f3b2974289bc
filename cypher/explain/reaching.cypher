// Those of $steps that were seeds when a formula won in $round: of the network, or from an earlier round.
UNWIND $steps AS step
MATCH (formula:Formula {formula: step.formula})
USING INDEX SEEK formula:Formula(formula)
WITH step, head([(formula)-[member:IN_NETWORK]->(:SeedNetwork {name: $network}) | member]) AS member,
     head(COLLECT {
       MATCH (formula)<-[:HAS_FORMULA]-(won {run: $run}) WHERE won.round < $round RETURN won.round ORDER BY won.round
     }) AS round
WHERE member IS NOT NULL OR round IS NOT NULL
RETURN step.formula AS formula, step.change AS change, member.example AS example,
       CASE WHEN member IS NULL THEN round END AS round
ORDER BY member IS NULL, formula
