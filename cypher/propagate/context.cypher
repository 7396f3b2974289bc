// What the graph knows of some features: their spectra, their other ions, and what a person has rejected.
// A feature with any similarity edge has a spectrum, even if only its edges were loaded.
MATCH (study:Study {name: $study})
WITH study.runs AS runs
UNWIND $positions AS position
MATCH (feature:Feature {key: $prefix + toString(position)})
USING INDEX SEEK feature:Feature(key)
WITH position,
     [(feature)-[link:ISOTOPOLOGUE_OF|ADDUCT_OF|HAS_SPECTRUM]->() WHERE link.run IN runs | link] AS outgoing,
     [(feature)<-[link:ISOTOPOLOGUE_OF|ADDUCT_OF]-() WHERE link.run IN runs | link] AS incoming,
     [(feature)-[link:SIMILAR_TO]-(other) WHERE link.run IN runs | other.position] AS similar,
     [(feature)<-[:ANNOTATES]-(no) WHERE no.status = 'rejected' | no] AS rejections
RETURN position, size(similar) AS similar_spectra, [other IN similar WHERE other IN $seeds] AS similar_seeds,
       similar <> [] OR any(link IN outgoing WHERE type(link) = 'HAS_SPECTRUM') AS has_spectrum,
       any(link IN outgoing WHERE type(link) = 'ISOTOPOLOGUE_OF') AS is_isotopologue,
       [link IN outgoing WHERE type(link) = 'ADDUCT_OF' | coalesce(link.adduct, '')] AS forms,
       [link IN incoming WHERE link.main_adduct IS NOT NULL | link.main_adduct] AS main_forms,
       [link IN incoming WHERE type(link) = 'ADDUCT_OF' AND startNode(link).position IN $seeds
        | toString(startNode(link).position)] AS seed_ions,
       [link IN incoming WHERE link.isotope IS NOT NULL | link.isotope] AS isotopes,
       head([link IN incoming WHERE link.isotope = '13C' | link.ratio]) AS carbon_13_ratio,
       [no IN rejections WHERE no.formula IS NOT NULL | no.formula] AS rejected_formulas,
       [no IN rejections WHERE no.name IS NOT NULL | no.name] AS rejected_names
