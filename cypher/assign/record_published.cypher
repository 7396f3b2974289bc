// Turn the searches of some features into CANDIDATE relationships and, for each winner, an Annotation.
// $listed has what does not change of their candidates, as parallel lists that start at number $offset.
MATCH (run:Run {uid: $run})
CALL (run) {
  MATCH (run)<-[:MADE_BY]-(search:Search)
  WHERE $offset <= search.first < $offset + size($listed.formula) AND search.ranking IS NOT NULL
  RETURN collect(search) AS searches
}
// Formulas are shared with other studies. Taking them in order keeps two runs from deadlocking.
CALL (searches) {
  UNWIND searches AS search
  UNWIND search.ranking AS i
  WITH search.first - $offset + i AS n
  WITH $listed.formula[n] AS text, min(n) AS n ORDER BY text
  MERGE (formula:Formula {formula: text})
  ON CREATE SET formula.mass = $listed.mass[n]
}
UNWIND searches AS search
WITH run, search {.*} AS s, search.first - $offset AS first
MATCH (feature:Feature {key: $prefix + toString(s.position)})
USING INDEX SEEK feature:Feature(key)
UNWIND range(0, size(s.ranking) - 1) AS place
WITH *, s.ranking[place] AS i, first + s.ranking[place] AS n
MATCH (formula:Formula {formula: $listed.formula[n]})
USING INDEX SEEK formula:Formula(formula)
CREATE (feature)-[:CANDIDATE {
  run: $run, rank: place + 1, round: s.round, adduct: $listed.adduct[n], error_ppm: $listed.error_ppm[n],
  degree: s.degrees[i], score: s.scores[i], mass_score: s.mass_scores[i], isotope_score: s.isotope_scores[i]
}]->(formula)
WITH * WHERE place = 0 AND s.round IS NOT NULL
CREATE (winner:Annotation {
  run: $run, source: 'assignment', seed: false, rank: 1, round: s.round,
  formula: $listed.formula[n], adduct: $listed.adduct[n], error_ppm: $listed.error_ppm[n],
  degree: s.degrees[i], score: s.scores[i],
  in_network: $listed.in_network[n], example: $listed.example[n], flags: [],
  alternatives: reduce(others = [], text IN [j IN s.ranking[1..6] | $listed.formula[first + j]] |
    CASE WHEN text = $listed.formula[n] OR text IN others THEN others ELSE others + text END)
})
CREATE (winner)-[:ANNOTATES]->(feature), (winner)-[:HAS_FORMULA]->(formula), (winner)-[:MADE_BY]->(run)
