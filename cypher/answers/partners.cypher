// The features of the other polarity that are linked to this study's, the best correlated last.
MATCH (study:Study {name: $study})-[:HAS_FEATURE]->(feature)
CALL (study, feature) {
  MATCH (feature)-[link:SAME_COMPOUND]-(other)<-[:HAS_FEATURE]-(its:Study)
  WHERE link.run IN study.runs OR link.run IN its.runs
  RETURN link, other, its
}
RETURN feature {.id, .mz, .polarity} AS feature, its.name AS study, other.id AS id,
       CASE WHEN startNode(link) = feature THEN link.adduct ELSE link.other_adduct END AS adduct
ORDER BY link.correlation, other.key
