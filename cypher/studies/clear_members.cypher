// Delete some features and samples of a hidden study, with the curations on them.
MATCH (study:PendingStudy|RetiredStudy {uid: $uid})
WITH study LIMIT 1
MATCH (study)-[:HAS_FEATURE|HAS_SAMPLE]->(member)
WITH member LIMIT $limit
FOREACH (curation IN [(member)<-[:ANNOTATES]-(annotation) | annotation] | DETACH DELETE curation)
DETACH DELETE member
RETURN count(*) AS found
