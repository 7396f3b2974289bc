// The shortlists have done their work. Count the answers that they left.
MATCH (run:Run {uid: $run})<-[:MADE_BY]-(made)
USING INDEX SEEK run:Run(uid)
WITH collect(made) AS made
WITH [s IN made WHERE s:Shortlist] AS shortlists, [a IN made WHERE a:Annotation AND a.of_seed IS NULL] AS answers
FOREACH (shortlist IN shortlists | DETACH DELETE shortlist)
RETURN size([a IN answers WHERE a.identity IS NOT NULL]) AS identities,
       size([a IN answers WHERE a.confidence >= 0.9]) AS sure,
       size([a IN answers WHERE a.identity IS NULL]) AS classes_only
