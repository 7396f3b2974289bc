// Give other studies their links to this one back. Each joins the present run of the step that drew it.
UNWIND range(0, size($sources) - 1) AS row
MATCH (source) WHERE elementId(source) = $sources[row]
WITH row, source, head([
  (source)<-[:HAS_FEATURE]-(other:Study)-[:HAS_RUN]->(run {slot: $slot}) WHERE run.uid IN other.runs | run.uid
]) AS run
WHERE run IS NOT NULL
MATCH (target) WHERE elementId(target) = $targets[row]
CREATE (source)-[link:$($type)]->(target)
SET link = $properties[row], link.run = run
RETURN row
