// While the run lasts, a Shortlist holds one compound's candidate structures as parallel lists, and
// RESEMBLES leads to those with a like spectrum. `evidence` adds up the terms that no round changes.
MATCH (run:Run {uid: $run})
UNWIND $shortlists AS row
CREATE (shortlist:Shortlist)-[:MADE_BY]->(run)
SET shortlist = row.properties,
    shortlist.evidence = [i IN range(0, size(row.properties.fame) - 1) |
      reduce(score = 0.0, term IN keys(row.terms) | score + $weights[term] * row.terms[term][i])
    ]
WITH collect(shortlist) AS shortlists
UNWIND $links AS link
WITH shortlists[link[0]] AS shortlist, shortlists[link[1]] AS neighbour, link
// `tanimotos` has a value for each of the neighbour's `leaders`, for one candidate after another.
CREATE (shortlist)-[:RESEMBLES {strength: link[2], leaders: link[3], tanimotos: link[4]}]->(neighbour)
