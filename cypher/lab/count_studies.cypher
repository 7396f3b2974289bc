// Note on a feature's links in how many studies it was found, by more than its mass.
UNWIND range($first, $last) AS position
MATCH (feature:Feature {key: $prefix + toString(position)})-[link:SAME_AS {run: $run}]->(other)
USING INDEX SEEK feature:Feature(key)
WHERE link.evidence <> 'mass'
WITH feature, collect(link) AS links, count(DISTINCT other.study) + 1 AS studies
FOREACH (link IN links | SET link.studies = studies)
