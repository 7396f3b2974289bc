// For each formula of a feature, the seed that it is named after, and whether that name is withheld.
// The name, the formula, the seed and the path all come from the one proposal that wins.
UNWIND $proposals AS proposal
WITH proposal, $features[proposal.feature] AS feature, $features[proposal.seed] AS seed

// 1. The chance that the feature is a relative of the seed, by the fitted model.
WITH *, reduce(score = 0.0, term IN keys(proposal.terms)
               | score + $weights[proposal.evidence][term] * proposal.terms[term]) AS score,
     2 * proposal.diagnostics_found > proposal.diagnostics_expected AS has_diagnostics
WITH *, proposal.confidence / (1 + exp(-score) / CASE WHEN has_diagnostics THEN $times.diagnostics ELSE 1 END)
          AS name_confidence,
     // Its spectrum is like that of the seed, of a seed that is like the seed, or of a parent whose name holds.
     proposal.alike OR proposal.like_confirmed_parent
       OR any(other IN feature.similar_seeds WHERE other = seed.position OR other IN seed.similar_seeds) AS similar

// 2. What speaks against the name, if anything does.
WITH proposal, feature, name_confidence, has_diagnostics, similar, CASE
       WHEN proposal.seed_name IS NULL THEN 'nameless_seed'
       WHEN feature.is_isotopologue OR feature.forms + feature.seed_ions <> [] THEN 'ion_form'
       // A rejected X+CH2 must not come back as X+14.0157.
       WHEN any(name IN feature.rejected_names WHERE name IN [proposal.seed_name, 'isomer of ' + proposal.seed_name]
                OR name STARTS WITH proposal.seed_name + '+' OR name STARTS WITH proposal.seed_name + '-') THEN 'rejected'
       WHEN proposal.seed_is_contaminant THEN 'contaminant_seed'
       WHEN proposal.loses_phosphorus THEN 'no_phosphorus'
       WHEN has_diagnostics THEN null
       WHEN proposal.diagnostics_expected > 0 THEN 'no_diagnostics'
       // The isomer test: both have spectra, these differ, and yet such a change usually keeps them alike.
       WHEN NOT similar AND feature.has_spectrum AND seed.has_spectrum AND proposal.keeps_spectra THEN 'isomer'
       WHEN NOT similar AND feature.similar_seeds <> [] THEN 'like_another_seed'
       WHEN NOT similar AND proposal.parent_is_withheld THEN 'withheld_parent'
       WHEN name_confidence < $min_name_confidence THEN 'unlikely'
       WHEN proposal.formula IS NULL AND proposal.seed_has_formula THEN 'unexplained'
     END AS objection

// 3. A seed with a similar spectrum comes first. Without one, a single failed isomer test withholds the name.
ORDER BY coalesce(objection, '') IN ['nameless_seed', 'rejected', 'contaminant_seed', 'no_phosphorus'],
         similar OR has_diagnostics DESC, coalesce(objection, '') = 'isomer' DESC, objection IS NULL DESC,
         name_confidence DESC, abs(proposal.mz_step), proposal.row
WITH proposal.feature AS feature, proposal.formula AS formula, count(DISTINCT proposal.seed) AS seed_count,
     head(collect({row: proposal.row, name_confidence: name_confidence, objection: objection, similar: similar,
                   has_diagnostics: has_diagnostics})) AS best
RETURN best.row AS row, best.name_confidence AS name_confidence, best.objection AS objection,
       best.similar AS similar, best.has_diagnostics AS has_diagnostics, seed_count
