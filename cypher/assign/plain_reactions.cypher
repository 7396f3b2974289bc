// For plain_round: draw the reactions of a study's candidates. Only those within the seed network are stored.
// $masses has the mass of each of the network's reactions, in their order.
MATCH (study:Study {name: $study}), (network:SeedNetwork {name: $network})
WITH network, COLLECT {
  MATCH (study)-[:HAS_FEATURE]->()-[candidate:CANDIDATE]->(formula) WHERE candidate.run IN study.runs
  RETURN DISTINCT formula
} AS candidates
WITH network, candidates, candidates + [(seed)-[:IN_NETWORK]->(network) | seed] AS others
UNWIND candidates AS formula
UNWIND others AS other
WITH network, CASE WHEN formula.mass < other.mass THEN [formula, other] ELSE [other, formula] END AS pair
WITH network, pair[0] AS light, pair[1] AS heavy
UNWIND [i IN range(0, size($masses) - 1) WHERE abs(heavy.mass - light.mass - $masses[i]) < 1e-7] AS i
MERGE (light)-[reaction:REACTS_TO {reaction_set: network.reaction_set}]->(heavy)
ON CREATE SET reaction.reaction = network.reactions[i], reaction.name = network.reaction_names[i]
