// The features of all studies with $text in their name or identity, or at the start of their InChIKey:
// whole names first, then the surest.
CALL () {
  MATCH (answer:Annotation)
  USING INDEX answer:Annotation(name)
  WHERE answer.name IS NOT NULL AND toLower(answer.name) CONTAINS toLower($text)
  RETURN answer
  UNION
  MATCH (answer:Annotation)
  USING INDEX answer:Annotation(identity)
  WHERE answer.identity IS NOT NULL
    AND (toLower(answer.identity) CONTAINS toLower($text) OR size($text) >= 14 AND answer.inchikey STARTS WITH $text)
  RETURN answer
}
WITH answer WHERE answer.source = 'consensus'
MATCH (answer)-[:ANNOTATES]->(feature)<-[:HAS_FEATURE]-(study:Study)
WHERE answer.run IN study.runs AND feature.polarity = coalesce($polarity, feature.polarity)
RETURN feature.key AS key, study.name AS study, feature.polarity AS polarity
ORDER BY any(name IN [answer.name, answer.identity] WHERE coalesce(toLower(name) = toLower($text), false)) DESC,
         'seed' IN answer.flags DESC, coalesce(answer.identity_confidence, 0) DESC, study, feature.position
LIMIT $limit
