// Each feature with those that are linked to it by more than mass, and whether any of them has a name.
UNWIND $keys AS key
MATCH (home:Study)-[:HAS_FEATURE]->(feature:Feature {key: key}) USING INDEX SEEK feature:Feature(key)
CALL (home, feature) {
  RETURN home AS study, feature AS member, null AS evidence
  UNION ALL
  MATCH (feature)-[link:SAME_AS]-(member) WHERE coalesce(link.studies, -1) >= 0  // IS NOT NULL would scan the index
  MATCH (study:Study {name: member.study})
  WHERE (link.run IN home.runs OR link.run IN study.runs) AND member.key STARTS WITH study.uid
  RETURN study, member, link.evidence AS evidence
}
WITH feature, study, member, max(evidence) AS evidence
WITH feature, study, member, evidence,
     head([(member)<-[:ANNOTATES]-(a {source: 'consensus'}) WHERE a.run IN study.runs | a]) AS answer
WITH feature, study, member, evidence, answer.formula IS NOT NULL AS has_formula,
     coalesce(answer.name IS NOT NULL AND NOT 'mass_only' IN answer.flags OR answer.identity_confidence >= $sure, false)
       AS named
ORDER BY study.name, member.position
WITH feature, collect(CASE WHEN has_formula THEN member END) AS with_formula, max(named) AS named,
     count(DISTINCT study) AS studies, collect(member.key) AS members,
     collect(study.name + '/' + member.id) AS features, collect(DISTINCT evidence) AS evidence
// A member that has a formula says most about the group.
WITH *, coalesce(head(with_formula), feature) AS shown
RETURN feature.key AS head, shown.key AS key, shown.study AS study, shown.polarity AS polarity, named, studies,
       members, features, evidence
