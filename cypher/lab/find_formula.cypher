// The features of all studies whose answer has a formula, seeds first.
MATCH (answer:Annotation {formula: $formula})-[:ANNOTATES]->(feature)<-[:HAS_FEATURE]-(study:Study)
USING INDEX answer:Annotation(formula)
WHERE answer.source = 'consensus' AND answer.run IN study.runs
  AND feature.polarity = coalesce($polarity, feature.polarity)
RETURN feature.key AS key, study.name AS study, feature.polarity AS polarity
ORDER BY 'seed' IN answer.flags DESC, study, feature.position
LIMIT $limit
