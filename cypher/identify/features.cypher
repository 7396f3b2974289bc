// What the other steps and people have said of each feature: its likely formulas, the ions that it belongs
// with, its spectral neighbours, and what it must not be called.
MATCH (study:Study {name: $study})
WITH study, study.runs AS runs
MATCH (study)-[:HAS_FEATURE]->(feature)
WITH feature, [(feature)<-[:ANNOTATES]-(a) WHERE a.run IN runs | a] AS claims,
     [(feature)-[e:CANDIDATE|ISOTOPOLOGUE_OF|ADDUCT_OF|SIMILAR_TO]->() WHERE e.run IN runs | e] AS edges
WITH feature, claims, edges, head([a IN claims WHERE a.source = 'assignment' AND a.rank = 1]) AS assigned
RETURN collect({
  position: feature.position, mz: feature.mz, rt_s: feature.rt_s, polarity: feature.polarity,
  intensity: feature.intensity, formula: assigned.formula, adduct: assigned.adduct,
  flags: coalesce(assigned.flags, []),
  formulas: [a IN claims WHERE a.source IN ['assignment', 'propagation'] AND a.rank = 1 AND a.adduct IS NOT NULL
             AND a.formula IS NOT NULL | [a.formula, a.adduct, a.error_ppm, a.confidence]]
          + [e IN edges WHERE type(e) = 'CANDIDATE' AND e.confidence >= $min_confidence
             | [endNode(e).formula, e.adduct, e.error_ppm, e.confidence]],
  isotopologue_of: [e IN edges WHERE type(e) = 'ISOTOPOLOGUE_OF' | endNode(e).position],
  adduct_of: [e IN edges WHERE type(e) = 'ADDUCT_OF' | endNode(e).position],
  similar: [e IN edges WHERE type(e) = 'SIMILAR_TO' AND $with_edges | [endNode(e).position, e.cosine]],
  rejections: [no IN claims WHERE no.status = 'rejected' | no {.name, .formula, .inchikey}]
}) AS features
