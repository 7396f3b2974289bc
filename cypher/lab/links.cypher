// The links that one run drew.
MATCH (:Study {name: $study})-[:HAS_FEATURE]->(source)
UNWIND [(source)-[link:SAME_AS {run: $run}]->() | link] AS link
WITH source, link, endNode(link) AS target
RETURN $study AS source_study, source.id AS source_id, target.study AS target_study, target.id AS target_id,
       link.evidence AS evidence, link.error_ppm AS error_ppm, link.cosine AS cosine,
       link.matched_peaks AS matched_peaks, link.rt_error_s AS rt_error_s, source.mz AS mz,
       source.rt_s AS source_rt_s, target.rt_s AS target_rt_s
ORDER BY source.position, target_study, target.position
