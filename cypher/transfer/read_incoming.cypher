// The links that other studies drew to this one, with the step that drew them.
MATCH (:Study {name: $study})-[:HAS_FEATURE]->(target)<-[link:SAME_AS|SAME_COMPOUND]-(source)
WITH source, link, target
MATCH (other:Study)-[:HAS_RUN]->(run:Run {uid: link.run})
USING INDEX SEEK run:Run(uid)
WHERE link.run IN other.runs AND other.name <> $study
RETURN type(link) AS type, run.slot AS slot, collect(elementId(source)) AS sources,
       collect(elementId(target)) AS targets, collect(properties(link)) AS properties
