// Weigh each proposed formula as odds, and keep a feature's formulas if the best is sure enough.
// $features holds the rows of `context`, and $times the factor of each piece of evidence.
UNWIND $proposals AS proposal
WITH proposal, $features[proposal.feature] AS feature
WHERE NOT proposal.formula IN feature.rejected_formulas
  // Another ion of a compound is no new relative, unless it is the kind of ion that the seed is.
  AND NOT feature.is_isotopologue AND (feature.forms = [] OR proposal.adduct IN feature.forms)
  // A seed among its ions says which compound it is. The mass alone reads a loss of NH3 as the seed's [M+NH4]+.
  AND all(ion IN feature.seed_ions WHERE coalesce($seed_formulas[ion] = proposal.formula, true))

// 1. The odds from the mass: those of a listed transformation, or those that the model of changes gives.
WITH *, feature.carbon_13_ratio / proposal.expected_carbon_13 AS carbon_ratio,
     proposal.listed_odds * CASE
       // A spectrum that is like hundreds of others says little about any one of them.
       WHEN proposal.spectral AND feature.similar_spectra > $crowd
         THEN 1 + ($times.spectral_edge - 1) * $crowd / feature.similar_spectra
       WHEN proposal.spectral THEN $times.spectral_edge
       ELSE 1 END AS listed_odds

// 2. The other evidence.
WITH proposal, carbon_ratio,
     CASE WHEN listed_odds > proposal.fitted_odds THEN listed_odds ELSE proposal.fitted_odds END
     * CASE WHEN proposal.homologous THEN $times.homologous_edge ELSE 1 END
     * CASE WHEN 0.8 < carbon_ratio < 1.25 THEN $times.carbon_13_fits
            WHEN NOT 0.5 <= carbon_ratio <= 2 THEN $times.carbon_13_misfits ELSE 1 END
     * CASE WHEN ('34S' IN feature.isotopes OR '37Cl' IN feature.isotopes) AND NOT proposal.has_m2_element
            THEN $times.unexplained_isotope ELSE 1 END
     * CASE WHEN feature.main_forms <> [] AND NOT proposal.adduct IN feature.main_forms THEN $times.other_adduct ELSE 1 END
     * CASE WHEN proposal.spectral OR proposal.fitted_odds > 0
              OR proposal.adduct IN ['[M+H]+', '[M-H]-'] + feature.forms + feature.main_forms
            THEN 1 ELSE $times.unusual_adduct END AS odds

// 3. The odds of different parents add up. Parents of one formula count once, however many isomers they are.
WITH proposal.feature AS feature, proposal.formula AS formula, proposal.parent_formula AS parent_formula,
     max(odds) AS odds, max(proposal.parent_confidence) AS trust, max(carbon_ratio) AS carbon_ratio
ORDER BY parent_formula
WITH feature, formula, sum(odds) AS odds, sum(odds * trust) AS trusted, max(carbon_ratio) AS carbon_ratio
ORDER BY trusted DESC, formula

// 4. Rival formulas share the total with "none of these", whose odds are 1.
WITH feature, (1 + sum(odds)) / $most_confidence AS total,
     collect({formula: formula, odds: odds, trusted: trusted, carbon_ratio: carbon_ratio}) AS formulas
// A first neighbour is as unsure as its seed, which is no reason to hide it. A chain must stay sure throughout.
WHERE CASE WHEN $hop = 1 THEN head(formulas).odds / total >= $min_confidence
           ELSE head(formulas).trusted / total >= $chain_confidence END
RETURN feature, [each IN formulas WHERE each.trusted >= $least_rival * head(formulas).trusted
                 | each {.formula, .odds, .carbon_ratio, confidence: each.trusted / total}] AS formulas
