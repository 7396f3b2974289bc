// A spectrum with more than half of its class's diagnostic peaks confirms a name; one with fewer rejects it.
MATCH (study)-[:HAS_RUN]->(run:Run {uid: $run})
WITH study.runs AS runs, run
MATCH (run)<-[:MADE_BY]-(annotation {hops: $hop, rank: 1})-[:ANNOTATES]->(feature)
WHERE annotation.proposed_name IS NOT NULL AND NOT 'ion_form' IN annotation.flags
UNWIND [(feature)-[:HAS_SPECTRUM]->(spectrum) WHERE spectrum.run IN runs | spectrum] AS spectrum
WITH annotation, spectrum, [peak IN $diagnostics
       WHERE toLower(annotation.seed_name) CONTAINS toLower(peak.compound_class)
         AND coalesce(peak.polarity, feature.polarity) = feature.polarity
       | CASE peak.kind WHEN 'loss' THEN feature.mz - peak.mz ELSE peak.mz END] AS expected
WHERE expected <> []
WITH annotation, size(expected) AS expected,
     size([wanted IN expected WHERE any(mz IN spectrum.mz WHERE abs(mz - wanted) <= 0.01)]) AS found
WITH *, 2 * found > expected AS confirmed
SET annotation.diagnostics_found = found, annotation.diagnostics_expected = expected,
    annotation.name = CASE WHEN confirmed THEN annotation.proposed_name END,
    annotation.flags = [flag IN annotation.flags
                        WHERE NOT flag IN ['unconfirmed_name', 'diagnostics', 'no_diagnostics']
                          AND NOT (confirmed AND flag = 'isomer')]
                       + CASE WHEN confirmed THEN 'diagnostics' ELSE 'no_diagnostics' END
