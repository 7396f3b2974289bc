// Give each feature the best of the $claims that this run's links bring to it from other studies.
UNWIND $claims AS claim
MATCH (feature:Feature {key: $prefix + toString(claim.position)})-[link:SAME_AS {run: $run}]->(known)
USING INDEX SEEK feature:Feature(key)
WHERE known.key = claim.key
WITH feature, claim, link, known, [(feature)<-[:ANNOTATES]-(no {status: 'rejected'}) | no] AS rejections
WHERE none(no IN rejections WHERE coalesce(no.formula = claim.formula, false))
WITH feature, claim, link, known,
     CASE WHEN none(no IN rejections WHERE coalesce(claim.name IN [no.name] + CASE
       WHEN no.name STARTS WITH $possibly THEN split(substring(no.name, size($possibly)), $either) ELSE []
     END, false)) THEN claim.name END AS name,
     CASE link.evidence WHEN 'mass+spectrum+rt' THEN 3 WHEN 'mass+spectrum' THEN 2 WHEN 'mass+rt' THEN 1 ELSE 0 END
       AS strength,
     // Where another feature here matches as well or better, only one of the two can be the compound.
     link.evidence <> 'mass' AND COUNT {
       (known)<-[rival:SAME_AS {run: $run}]-() WHERE rival.evidence IN [link.evidence, 'mass+spectrum+rt']
     } > 1 AS shared
WHERE name IS NOT NULL OR claim.formula IS NOT NULL
WITH feature, claim {.formula, .adduct, .error_ppm, name: name, strength: strength, shared: shared,
                     cosine: link.cosine, origin: known.study + '/' + known.id} AS claim
ORDER BY claim.strength DESC, claim.formula IS NULL, abs(claim.error_ppm), claim.cosine DESC, claim.origin
WITH feature, collect(claim) AS claims
WITH feature, claims[0] AS best, [claim IN claims WHERE claim.strength = claims[0].strength] AS equals
WITH feature, best, COLLECT {
       UNWIND equals AS claim
       WITH claim WHERE claim.name IS NOT NULL AND coalesce(claim.formula = best.formula, true)
       WITH toLower(claim.name) AS folded, min(claim.name) AS name
       RETURN name ORDER BY folded
     } AS names,
     any(claim IN equals WHERE coalesce(claim.formula <> best.formula, false)) AS rival_formulas, equals
WITH *, size(names) > 1 OR rival_formulas OR best.shared AS ambiguous
WITH *, best.strength = 0 OR ambiguous AS doubtful
RETURN feature.position AS position, best.formula AS formula, best.adduct AS adduct,
       CASE WHEN doubtful THEN $possibly ELSE '' END
         + reduce(text = names[0], name IN names[1..3] | text + $either + name) AS name,
       reduce(text = best.origin, claim IN [claim IN equals[1..] WHERE claim.name IN names][..4]
              | text + '; ' + claim.origin) AS origin,
       CASE WHEN best.strength >= 2 THEN best.cosine END AS score,
       CASE WHEN doubtful THEN ['mass_only'] ELSE [] END
         + CASE WHEN ambiguous THEN ['ambiguous'] ELSE [] END AS flags
ORDER BY position
