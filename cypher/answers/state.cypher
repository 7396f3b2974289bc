// Whether the stored answers of one study, or of each, are 'current' or 'stale'. A study of format 1 says neither.
MATCH (study:Study) WHERE study.name = coalesce($study, study.name)
OPTIONAL MATCH (lock:StudyLock {name: study.name})
RETURN study.name AS name, study.answers AS answers, study.size AS size,
       coalesce(timestamp() - lock.renewed < $at_work_ms, false) AS busy,
       head([(study)-[:HAS_RUN]->(run {slot: 'consensus'}) WHERE run.uid IN study.runs | run.uid]) AS run,
       COLLECT {
         MATCH (other:Study) WHERE other.name IN study.partners OR study.name IN other.partners
         RETURN other.name ORDER BY other.name
       } AS partners
