// The answers of a study of format 1, by that format's rules, so that it shows what it showed when it was stored.
// They are stored once, and stand until a step is run again. Do not change these rules.
MATCH (study:Study {name: $study})
WITH study, study.runs AS runs
MATCH (study)-[:HAS_FEATURE]->(feature)
WITH feature, [(feature)<-[:ANNOTATES]-(a) WHERE a.run IN runs | a] AS claims
WITH feature, claims, [a IN claims WHERE a.status = 'rejected'] AS rejections
WITH feature, claims, rejections,
     [no IN rejections WHERE no.name IS NOT NULL | no.name] AS wrong_names,
     [no IN rejections WHERE no.formula IS NOT NULL | no.formula] AS wrong_formulas,
     head([a IN claims WHERE a.source = 'check']) AS check
WITH feature, rejections, wrong_names, wrong_formulas, check,
     [a IN claims WHERE a.run = 'curation' OR NOT coalesce(a.formula, '') IN wrong_formulas] AS claims
WITH feature, rejections, wrong_names, wrong_formulas, check,
     head([a IN claims WHERE a.source = 'propagation' AND a.rank = 1]) AS spread,
     head([a IN claims WHERE a.source = 'assignment' AND a.rank = 1]) AS assigned,
     head(COLLECT {
       UNWIND [a IN claims WHERE a.seed AND (a.run = 'curation' OR NOT coalesce(a.name, '') IN wrong_names)] AS seed
       RETURN seed
       ORDER BY seed.run <> 'curation', seed.source <> 'person', 'mass_only' IN coalesce(seed.flags, []),
                seed.source <> 'lab', seed.formula IS NULL, coalesce(seed.score, 0) DESC, seed.name, seed.formula
     }) AS given

// A seed that failed its check is shown as an alternative, not as the answer.
WITH feature, rejections, wrong_names, wrong_formulas, spread, assigned, given,
     CASE WHEN check.formula = given.formula THEN check END AS check
// Where no check has run, only a formula that is far from the m/z fails.
WITH *, CASE WHEN check.confidence IS NOT NULL THEN 'bad_seed' IN check.flags
             ELSE given.formula IS NOT NULL AND abs(coalesce(given.error_ppm, Inf)) > 50 END AS bad_seed,
     coalesce('mass_only' IN given.flags, false) AS mass_only
WITH *, CASE WHEN NOT bad_seed THEN given END AS seed
// Between the methods the surer formula wins. The published ones give no confidence, and propagation wins.
WITH *, CASE
       WHEN seed.formula IS NOT NULL THEN seed
       WHEN spread.formula IS NULL THEN assigned
       WHEN spread.formula <> assigned.formula AND assigned.confidence > spread.confidence THEN assigned
       ELSE spread
     END AS winner
WITH *,
     [a IN [spread, assigned] WHERE a.formula = winner.formula] AS backers,
     [a IN [spread, assigned] WHERE a.formula <> winner.formula] AS others
// Equal errors mean one ion read as two adducts, such as [M+NH4]+ and [M+H]+. A seed knows which it is.
WITH *, CASE WHEN winner = seed THEN coalesce(check, seed) ELSE winner END AS ion
WITH *, [a IN others WHERE abs(a.error_ppm - ion.error_ppm) < 0.006] AS same_ion
WITH *, [a IN others WHERE seed.formula IS NULL OR NOT a IN same_ion] AS rivals
WITH *, spread IS NOT NULL AND NOT spread IN others AND seed.name IS NULL AS propagated,
     // A library hit or a match from another study is itself a fallible claim.
     [a IN backers WHERE a.confidence IS NOT NULL | a.confidence] + CASE
       WHEN seed.formula IS NULL OR seed.source = 'person' THEN []
       WHEN mass_only THEN [0.5]
       ELSE [0.9]
     END AS beliefs
WITH *, reduce(most = 0.0, belief IN beliefs | CASE WHEN belief > most THEN belief ELSE most END) AS most,
     reduce(total = 0.0, belief IN beliefs | total + belief) AS total,
     reduce(most = 0.0, a IN rivals | CASE WHEN a.confidence > most THEN a.confidence ELSE most END) AS against
// The claims share the measured mass, so a second one takes away only half as much doubt as it would alone.
WITH *, 1 - (1 - most) * (1 - CASE WHEN total - most < 1 THEN total - most ELSE 1 END / 2) AS belief,
     CASE WHEN propagated THEN spread.name ELSE seed.name END AS name

WITH   feature.id AS feature_id, feature.mz AS mz, feature.rt_s AS rt_s, winner.formula AS formula,
       ion.adduct AS adduct,
       CASE WHEN seed.run = 'curation' OR NOT name IN wrong_names THEN name END AS name,
       ion.error_ppm AS error_ppm,
       CASE
         WHEN winner = seed AND seed.source = 'person' THEN 1.0
         // Two different formulas cannot both be right.
         WHEN beliefs <> [] THEN belief * (1 - against * 0.999) / (1 - belief * against * 0.999)
         WHEN winner IS NULL AND propagated THEN spread.confidence
       END AS confidence,
       CASE WHEN assigned IN backers AND seed.formula IS NULL THEN assigned.q_value END AS q_value,
       CASE WHEN propagated THEN spread.layers END AS layers,
       CASE WHEN propagated THEN spread.seed_id END AS seed_id,
       CASE WHEN seed IS NOT NULL THEN 0 WHEN propagated THEN spread.hops END AS hops,
       COLLECT {
         UNWIND CASE WHEN seed IS NOT NULL THEN ['seed'] + coalesce(seed.flags, []) ELSE [] END
              + CASE WHEN seed.status = 'confirmed' THEN ['confirmed'] ELSE [] END
              + CASE WHEN bad_seed THEN ['bad_seed'] ELSE [] END
              + CASE WHEN rejections <> [] AND seed IS NULL THEN ['rejected'] ELSE [] END
              + CASE WHEN propagated THEN coalesce(spread.flags, []) ELSE [] END
              + CASE WHEN assigned IN backers THEN coalesce(assigned.flags, []) ELSE [] END
              + CASE WHEN size(backers) = 2 THEN ['agreement'] ELSE [] END
              + CASE WHEN same_ion <> [] THEN ['other_adduct'] ELSE [] END
              + CASE WHEN rivals <> [] THEN ['disagreement'] ELSE [] END AS flag
         RETURN DISTINCT flag
       } AS flags,
       COLLECT {
         UNWIND [given.formula] + [a IN others | a.formula]
              + coalesce(spread.alternatives, []) + coalesce(assigned.alternatives, []) AS other
         WITH other WHERE other <> coalesce(winner.formula, '') AND NOT other IN wrong_formulas
         RETURN DISTINCT other
       } AS alternatives,
       CASE WHEN seed IS NOT NULL THEN seed.source WHEN propagated THEN 'propagation' ELSE winner.source END AS source,
       feature.position AS position,
       CASE WHEN NOT mass_only THEN seed.name END AS identity, seed.source AS seed_source
RETURN position, feature_id AS id, formula, adduct, name, error_ppm, confidence, q_value, layers, seed_id, hops, flags,
       alternatives, source, identity, feature_id AS compound_id,
       CASE WHEN identity IS NULL THEN null WHEN seed_source = 'person' THEN 1.0 ELSE 0.9 END AS identity_confidence,
       CASE WHEN identity IS NOT NULL THEN 2 WHEN formula IS NOT NULL AND confidence >= 0.9 THEN 4 ELSE 5 END AS level
