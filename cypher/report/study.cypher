// A study's samples, in the order of each feature's intensities, and whether it is simulated.
MATCH (study:Study {name: $study})
RETURN coalesce(study.simulated, false) AS simulated,
       [(study)-[:HAS_SAMPLE]->(sample) | sample {.position, .name, .group, .role}] AS samples
