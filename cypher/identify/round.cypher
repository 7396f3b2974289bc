// One round: every shortlist weighs its structures anew, by what the others believed in the last round.
MATCH (run:Run {uid: $run})<-[:MADE_BY]-(shortlist:Shortlist)
USING INDEX SEEK run:Run(uid)
WITH collect(shortlist) AS shortlists

// Who lays claim to each compound, and at what odds.
CALL (shortlists) {
  UNWIND shortlists AS s
  UNWIND range(0, size(s.compounds) - 1) AS i
  WITH s.compounds[i] AS compound, collect(s {.number, .rt_s, .adduct, .height, odds: s.claims[i]}) AS claimants
  ORDER BY compound
  RETURN collect([claimant IN claimants WHERE claimant.odds > 0.001]) AS claims
}

CALL (shortlists, claims) {
  UNWIND [s IN shortlists WHERE NOT s.seed AND s.compounds <> []] AS node
  WITH node, node {.*} AS s, range(0, size(node.compounds) - 1) AS places, claims, [
    (node)-[link:RESEMBLES]->(neighbour) |
    link {.strength, .tanimotos, beliefs: [j IN link.leaders | neighbour.beliefs[j]]}
  ] AS links
  WITH node, s, places,
       // A compound elutes once, though it may then give several kinds of ion. A higher peak has the better claim.
       [compound IN s.compounds | reduce(odds = 0.0, rival IN claims[compound] | odds + CASE
         WHEN rival.number <> s.number AND (rival.adduct = s.adduct OR abs(rival.rt_s - s.rt_s) > $coelution_s)
         THEN rival.odds * coalesce(rival.height / s.height, 1.0) ELSE 0.0 END
       )] AS taken,
       // The best of the neighbours' votes: how like its spectrum is, times how like its structure.
       [i IN places | reduce(best = 0.0, vote IN [link IN links | link.strength * reduce(
         like = 0.0, j IN range(0, size(link.beliefs) - 1) |
         like + link.beliefs[j] * link.tanimotos[i * size(link.beliefs) + j]
       )] | CASE WHEN vote > best THEN vote ELSE best END)] AS neighbours,
       // The vote that an identical structure would get.
       reduce(best = 0.0, vote IN [link IN links | link.strength * reduce(sum = 0.0, b IN link.beliefs | sum + b)] |
         CASE WHEN vote > best THEN vote ELSE best END) AS full_vote

  // Fame only shares a formula's chance out among its structures and "not in the library", since assignment
  // has counted that the formula is known. The evidence may then move chance from one formula to another.
  // A structure that is taken keeps a little, for its echoes: split peaks, stereoisomers and look-alikes.
  WITH *, [i IN places | s.fame[i] * (1 + $echo * taken[i]) / (1 + taken[i])] AS free
  WITH *, [f IN range(0, size(s.formula_chances) - 1) | s.formula_chances[f] / reduce(
         sum = s.unlisted_shares[f], i IN places | sum + CASE s.formula_of[i] WHEN f THEN free[i] ELSE 0.0 END
       )] AS scales
  WITH *, [i IN places | scales[s.formula_of[i]] * free[i] * exp(
         s.evidence[i] + $weights.neighbours * neighbours[i] + $weights.full_vote * full_vote
       )] AS weights,
       [f IN range(0, size(scales) - 1) | scales[f] * s.unlisted_shares[f]] AS unlisted
  WITH *, reduce(sum = s.other_formulas, weight IN weights + unlisted | sum + weight) AS total,
       [i IN places | weights[i] / (1 + $echo * taken[i])] AS own
  RETURN collect({
    node: node, taken: taken, neighbours: neighbours, full_vote: full_vote,
    beliefs: [i IN places | s.ceilings[i] * (own[i] + $echo_is_same * (weights[i] - own[i])) / total],
    formula_beliefs: [f IN range(0, size(scales) - 1) | reduce(
      sum = unlisted[f], i IN places | sum + CASE s.formula_of[i] WHEN f THEN weights[i] ELSE 0.0 END
    ) / total],
    // A claim is the odds that the structure would have if no rival wanted it.
    claims: [i IN places | s.ceilings[i] * own[i] * (1 + taken[i])
             / (total - weights[i] + (1 - s.ceilings[i]) * own[i] * (1 + taken[i]) + 1e-9)]
  }) AS updates
}
UNWIND updates AS update
WITH update, update.node AS s
SET s.beliefs = update.beliefs, s.formula_beliefs = update.formula_beliefs, s.claims = update.claims,
    s.taken = update.taken, s.neighbours = update.neighbours, s.full_vote = update.full_vote
RETURN collect([s.number, update.beliefs]) AS beliefs
