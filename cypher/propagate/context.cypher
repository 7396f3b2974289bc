// What the graph knows of each feature that has proposals.
// A feature with any similarity edge has a spectrum, even if only its edges were loaded.
MATCH (study)-[:HAS_RUN]->(:Run {uid: $run})
WITH study.runs AS runs
UNWIND $positions AS position
MATCH (feature:Feature {key: $prefix + toString(position)})
USING INDEX SEEK feature:Feature(key)
WITH position, feature, runs,
     [(feature)-[link:ISOTOPOLOGUE_OF|ADDUCT_OF|HAS_SPECTRUM]-() WHERE link.run IN runs | link] AS links,
     [(feature)-[link:SIMILAR_TO]-(other) WHERE link.run IN runs | other.position] AS similar
WITH position, similar, [link IN links WHERE startNode(link) = feature] AS outgoing,
     [link IN links WHERE endNode(link) = feature] AS incoming
RETURN position, size(similar) AS alike, [other IN similar WHERE other IN $seeds] AS similar_seeds,
       similar <> [] OR any(link IN outgoing WHERE type(link) = 'HAS_SPECTRUM') AS has_spectrum,
       any(link IN outgoing WHERE type(link) = 'ISOTOPOLOGUE_OF') AS is_isotopologue,
       [link IN outgoing WHERE type(link) = 'ADDUCT_OF' | coalesce(link.adduct, '')] AS forms,
       [link IN incoming WHERE link.main_adduct IS NOT NULL | link.main_adduct] AS main_forms,
       [link IN incoming WHERE type(link) = 'ISOTOPOLOGUE_OF' | link {.isotope, .ratio}] AS isotopes
