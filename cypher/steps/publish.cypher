// The one transaction that shows a run's output and hides that of the runs it replaces.
MATCH (study)-[:HAS_RUN]->(run:Run {uid: $run})
WITH study, run,
     [(study)-[:HAS_RUN]->(old) WHERE old.slot IN $slots AND old.uid IN study.runs | old] AS replaced
FOREACH (old IN replaced | SET old.status = 'replaced')
WITH study, run, [old IN replaced | old.uid] AS replaced
SET study.runs = [uid IN study.runs WHERE NOT uid IN replaced] + run.uid,
    study.answers = coalesce($answers, study.answers),
    run.status = 'published', run.summary = $summary, run.finished = toString(datetime()), run.token = null
RETURN replaced, study:Study AS visible
