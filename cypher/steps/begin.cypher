// Start a pending run, and report what killed commands left. Runs under this lock token are alive.
MATCH (study:Study|PendingStudy {uid: $uid})
MERGE (run:Run {uid: $run})
ON CREATE SET run += $record, run.study = study.name, run.status = 'pending', run.token = $token,
              run.batch = 0, run.started = toString(datetime())
MERGE (study)-[:HAS_RUN]->(run)
RETURN [(study)-[:HAS_RUN]->(other) WHERE NOT other.uid IN study.runs AND coalesce(other.token, '') <> $token
        | other.uid] AS dead_runs,
       study:Study AND (EXISTS { (:PendingStudy {name: $study}) } OR EXISTS { (:RetiredStudy {name: $study}) })
         AS dead_studies
