// The one answer of each feature at $positions, from its seed, the methods' claims and what people have said.
// $seeds holds the seed in force at each feature id, and $partners what the other polarity says of it.
MATCH (study:Study {name: $study})
WITH study.runs AS runs, study.uid + '/' AS prefix
UNWIND $positions AS position
MATCH (feature:Feature {key: prefix + toString(position)})
USING INDEX SEEK feature:Feature(key)
WITH runs, feature, $seeds[feature.id] AS given,
     [(feature)<-[:ANNOTATES]-(a) WHERE a.run IN runs AND a.source <> 'consensus' | properties(a)] AS claims,
     head([(feature)-[e:ISOTOPOLOGUE_OF|ADDUCT_OF]->(ion) WHERE e.run IN runs | {ion: ion, by: type(e)}]) AS parent

// 1. What a person rejected is never given again.
WITH runs, feature, given, claims, parent, parent.ion AS lighter,
     [no IN claims WHERE no.status = 'rejected' AND no.formula IS NOT NULL | no.formula]
     + [no IN claims WHERE no.status = 'rejected' AND no.name IS NOT NULL | no.name]
     + [no IN claims WHERE no.status = 'rejected' AND no.inchikey IS NOT NULL | left(no.inchikey, 14)] AS rejected
WITH feature, given, claims, rejected, parent,
     head([(lighter)-[e:ISOTOPOLOGUE_OF|ADDUCT_OF]->(ion) WHERE e.run IN runs | ion.id]) AS grandparent,
     [a IN claims + coalesce($partners[feature.id], []) WHERE a.rank = 1 AND NOT coalesce(a.formula, '') IN rejected]
       AS best,
     head([a IN claims WHERE a.source = 'check' AND a.formula = given.formula]) AS check

// 2. The claims that stand. A relative falls with its seed, and a seed that fails its m/z is only an alternative.
WITH feature, given, claims, rejected, parent, grandparent, check,
     CASE WHEN given.curated THEN false
          WHEN check.confidence IS NOT NULL THEN 'bad_seed' IN coalesce(check.flags, [])
          ELSE coalesce(given.wrong_mz, false) END AS bad_seed,
     head([a IN best WHERE a.source = 'propagation' AND $seeds[coalesce(a.seed_id, '')] IS NOT NULL AND NOT coalesce(
       $seeds[a.seed_id].curated AND NOT a.name STARTS WITH coalesce($seeds[a.seed_id].name, ' '), false
     )]) AS relative,
     head([a IN best WHERE a.source = 'assignment']) AS assigned,
     head([a IN best WHERE a.source = 'partner']) AS partner,
     head([a IN best WHERE a.source = 'lipid' AND NOT coalesce(a.identity, '') IN rejected]) AS lipid,
     head([a IN best WHERE a.source = 'identification' AND NOT coalesce(a.identity, '') IN rejected
           AND NOT coalesce(left(a.inchikey, 14), '') IN rejected]) AS structure

// 3. The formula. A lipid or a structure was chosen with the assignment in view, so a likely one takes its place.
WITH *, CASE WHEN NOT bad_seed THEN given END AS seed,
     CASE WHEN lipid.confidence >= $likely AND lipid.formula <> coalesce(assigned.formula, '') THEN lipid
          WHEN structure.formula <> coalesce(assigned.formula, '') AND structure.of_seed IS NULL
           AND (structure.formula_confidence >= $likely OR structure.formula_confidence > assigned.confidence)
          THEN structure {.*, confidence: structure.formula_confidence}
          ELSE assigned END AS searched
// A cation and its protonated neutral form are one ion, so they are no rivals.
WITH *, [a IN [relative, searched, partner] WHERE a.formula IS NOT NULL AND NOT coalesce(
          a = searched AND a.formula <> relative.formula AND abs(a.error_ppm - relative.error_ppm) < $same_ion_ppm
          AND (a.adduct STARTS WITH '[M]' OR relative.adduct STARTS WITH '[M]'), false
        )] AS contenders
WITH *, CASE
       WHEN seed.formula IS NOT NULL THEN seed {.*, adduct: coalesce(check.adduct, seed.adduct),
                                                error_ppm: coalesce(check.error_ppm, seed.error_ppm)}
       // A seed with only a name gets the formula of that name, and never a guess.
       WHEN seed.identity IS NOT NULL THEN head([
         a IN [lipid, structure] WHERE a.of_seed AND NOT seed.curated AND a.adduct = coalesce(seed.adduct, a.adduct)
       ])
       WHEN searched = lipid THEN lipid
       // The published methods give no confidence, and then propagation wins.
       ELSE reduce(surest = head(contenders), a IN contenders |
                   CASE WHEN a.confidence > surest.confidence THEN a ELSE surest END)
     END AS winner

// 4. Its confidence. The claims share the measured mass, so a second one takes away only half of the doubt.
// No search tries isotope labels, so none can disagree with a labelled standard.
WITH *, [a IN [relative, assigned] WHERE a.formula <> winner.formula AND NOT coalesce(seed.labelled, false)] AS others,
     [a IN contenders WHERE a.formula = winner.formula AND a.confidence IS NOT NULL | a.confidence]
       + CASE WHEN seed.formula IS NOT NULL THEN [seed.confidence] ELSE [] END AS beliefs,
     // Equal errors mean one ion read as two adducts, such as [M+NH4]+ and [M+H]+. A seed knows which it is.
     [a IN contenders WHERE a.formula <> winner.formula AND NOT coalesce(
       seed IS NOT NULL AND abs(a.error_ppm - winner.error_ppm) < $same_ion_ppm, false
     )] AS rivals,
     CASE WHEN lipid.formula = winner.formula THEN lipid END AS as_lipid,
     CASE WHEN structure.formula = winner.formula THEN structure END AS as_structure
WITH *, reduce(most = 0.0, belief IN beliefs | CASE WHEN belief > most THEN belief ELSE most END) AS most,
     reduce(total = 0.0, belief IN beliefs | total + belief) AS total,
     0.999 * reduce(most = 0.0, a IN rivals | CASE WHEN a.confidence > most THEN a.confidence ELSE most END) AS against
WITH *, 1 - (1 - most) * (1 - CASE WHEN total - most < 1 THEN total - most ELSE 1 END / 2) AS belief

// 5. The name. It wins or loses with its formula, its seed and its path.
WITH *, CASE
       WHEN winner IS NULL THEN null
       WHEN seed.formula IS NULL AND seed.identity IS NOT NULL THEN seed.confidence
       WHEN seed.source = 'person' THEN 1.0
       // Two different formulas cannot both be right.
       WHEN beliefs <> [] THEN belief * (1 - against) / (1 - belief * against)
     END AS confidence,
     CASE WHEN seed.name IS NULL AND (relative.formula = winner.formula OR relative.formula IS NULL AND none(
       // Named by its spectrum alone, it must keep the seed's telling elements: a phospholipid's relative has P.
       element IN $telling_elements
       WHERE coalesce($seeds[coalesce(relative.seed_id, '')].formula =~ element AND NOT winner.formula =~ element, false)
     )) THEN relative END AS named,
     // An isomer of another class: PE 39:5 is not to be called a PC.
     as_lipid.confidence >= $likely AND as_lipid.class <> $seeds[coalesce(relative.seed_id, '')].lipid_class AS other_class,
     assigned.formula = winner.formula AND 'contaminant' IN assigned.flags AND seed IS NULL AS contaminant

// 6. The identity: a seed's, else a lipid's shorthand, else the best structure.
WITH *, CASE WHEN NOT coalesce(named.name, '') IN rejected AND NOT coalesce(contaminant OR other_class, false)
             THEN named.name END AS name,
     CASE WHEN seed.identity IS NOT NULL THEN {
            identity: seed.identity, confidence: coalesce(confidence, seed.confidence), level: seed.level,
            inchikey: coalesce(seed.inchikey, CASE WHEN as_structure.of_seed THEN as_structure.inchikey END),
            smiles: coalesce(seed.smiles, CASE WHEN as_structure.of_seed THEN as_structure.smiles END),
            class: coalesce(seed.class, head([a IN [as_lipid, as_structure] WHERE a.of_seed | a.class]))
          }
          ELSE reduce(chosen = null, a IN [
            a IN [as_lipid, as_structure, CASE WHEN partner.formula = winner.formula THEN partner.known END]
            WHERE a.identity IS NOT NULL AND a.confidence >= $least_identity AND NOT a.identity IN rejected
              AND NOT coalesce(left(a.inchikey, 14), '') IN rejected AND NOT coalesce(a.of_seed, false)
          ] | CASE WHEN chosen IS NULL OR a.confidence > chosen.confidence AND (
                     a.source IS NULL OR chosen.confidence < $likely) THEN a ELSE chosen END)
     END AS known
WITH coalesce(grandparent, parent.ion.id, feature.id) AS main_id, {
  position: feature.position, id: feature.id, formula: winner.formula, error_ppm: winner.error_ppm,
  adduct: coalesce(winner.adduct, seed.adduct), name: coalesce(seed.name, name),
  // An identity includes the doubt about its formula, so the formula is at least as sure.
  confidence: CASE WHEN known.confidence > confidence THEN known.confidence
                   WHEN winner IS NULL THEN named.confidence ELSE confidence END,
  layers: named.layers, seed_id: named.seed_id, hops: CASE WHEN seed IS NOT NULL THEN 0 ELSE named.hops END,
  name_confidence: CASE WHEN name IS NOT NULL THEN named.name_confidence END,
  source: coalesce(seed.source, named.source, CASE WHEN winner IS NOT NULL THEN 'assignment' END),
  identity: known.identity, identity_confidence: known.confidence, inchikey: known.inchikey, smiles: known.smiles,
  level: CASE WHEN known IS NOT NULL THEN coalesce(known.level, 3) END,
  class: coalesce(
    CASE WHEN contaminant AND confidence >= $likely THEN assigned.contaminant END, known.class, seed.class,
    CASE WHEN as_lipid.confidence >= $likely THEN as_lipid.class END,
    CASE WHEN known IS NULL AND name IS NOT NULL AND named.name_confidence >= $likely THEN named.class END,
    CASE WHEN known IS NULL AND as_structure.class_confidence >= $likely THEN as_structure.class END
  ),
  flags: [flag IN CASE WHEN seed IS NOT NULL THEN ['seed'] + seed.flags ELSE [] END + [
      CASE WHEN seed.curated THEN 'confirmed' END,
      CASE WHEN bad_seed THEN 'bad_seed' END,
      CASE WHEN other_class AND named.name IS NOT NULL THEN 'unlikely_name' END,
      CASE WHEN as_structure.fragment_of_mz IS NOT NULL THEN 'possible_ion_form' END,
      CASE WHEN rejected <> [] AND seed IS NULL THEN 'rejected' END
    ] + [flag IN coalesce(named.flags, []) WHERE flag <> 'bad_seed' AND (flag <> 'no_formula' OR winner IS NULL)]
      + [flag IN coalesce(assigned.flags, []) WHERE assigned.formula = winner.formula OR flag = 'uncalibrated'] + [
      CASE WHEN relative.formula = winner.formula AND assigned.formula = winner.formula THEN 'agreement' END,
      CASE WHEN any(a IN others WHERE abs(a.error_ppm - winner.error_ppm) < $same_ion_ppm
                    AND NOT a.adduct STARTS WITH '[M]' AND NOT winner.adduct STARTS WITH '[M]')
           THEN 'other_adduct' END,
      CASE WHEN any(a IN others WHERE a IN rivals
                    OR NOT coalesce(abs(a.error_ppm - winner.error_ppm) < $same_ion_ppm, false))
           THEN 'disagreement' END,
      CASE WHEN partner.confidence >= $likely AND (partner.misfit OR partner.formula <> winner.formula)
             OR winner = partner AND searched.formula <> partner.formula THEN 'polarity_conflict'
           WHEN partner.formula = winner.formula THEN 'both_polarities' END
    ] + [a IN claims WHERE a.source = 'note' | a.flag] WHERE flag IS NOT NULL],
  alternatives: [
    other IN [given.formula, relative.formula, searched.formula, assigned.formula, partner.formula]
             + coalesce(relative.alternatives, []) + coalesce(assigned.alternatives, [])
    WHERE other <> coalesce(winner.formula, '') AND NOT other IN rejected
  ],
  rejected: rejected, is_seed: seed IS NOT NULL, assigned: assigned, isotopologue: parent.by = 'ISOTOPOLOGUE_OF' AND grandparent IS NULL,
  inherited: seed IS NULL AND winner.formula = assigned.formula AND relative.formula IS NULL
             AND any(flag IN assigned.flags WHERE flag IN ['isotopologue', 'ion_form'])
} AS own

// 7. The ions of one compound. One that only inherited its formula follows its main ion to a better one.
WITH main_id, collect(own) AS ions
WITH main_id, ions, head([ion IN ions WHERE ion.id = main_id]) AS main
WITH main, [ion IN ions | CASE
       WHEN NOT coalesce(ion.inherited AND main IS NOT NULL AND ion.formula <> coalesce(main.formula, ''), false) THEN ion
       WHEN main.formula IS NOT NULL AND NOT main.formula IN ion.rejected
        AND (ion.isotopologue OR main.adduct = main.assigned.adduct)
       THEN ion {.position, .id, .rejected, .is_seed, .flags, formula: main.formula, source: 'assignment',
                 adduct: CASE WHEN ion.isotopologue THEN main.adduct ELSE ion.adduct END,
                 error_ppm: ion.error_ppm + main.error_ppm - main.assigned.error_ppm,
                 confidence: main.confidence * $ion_trust, alternatives: [ion.formula]}
       ELSE ion {.position, .id, .rejected, .is_seed, alternatives: [ion.formula], apart: main.formula IS NOT NULL,
                 flags: [flag IN ion.flags WHERE flag IN ['isotopologue', 'ion_form', 'rejected', 'blank']]}
     END] AS ions
WITH main, ions, [
       ion IN ions WHERE main IS NOT NULL AND ion.apart IS NULL
         AND (ion.formula = main.formula OR ion.formula IS NULL AND (NOT ion.is_seed OR ion.id = main.id))
     ] AS members
WITH main, ions, [ion IN members | ion.id] AS member_ids, reduce(lead = main, ion IN members | CASE
       WHEN coalesce(ion.level, 9) < coalesce(lead.level, 9)
         OR ion.level = lead.level AND ion.identity_confidence > lead.identity_confidence AND lead.level = 3
            AND lead.identity_confidence < $likely
       THEN ion ELSE lead END) AS lead
UNWIND ions AS ion
WITH ion, CASE WHEN ion.id IN member_ids THEN main.id ELSE ion.id END AS compound_id, CASE
       WHEN NOT ion.id IN member_ids OR ion.id = lead.id OR ion.level <= 2 THEN ion
       WHEN coalesce(lead.identity, '') IN ion.rejected OR coalesce(left(lead.inchikey, 14), '') IN ion.rejected THEN {}
       ELSE lead {.identity, .inchikey, .smiles, .class, level: CASE WHEN lead.level = 1 THEN 2 ELSE lead.level END,
                  identity_confidence: CASE WHEN ion.confidence < lead.identity_confidence * $ion_trust
                                            THEN ion.confidence ELSE lead.identity_confidence * $ion_trust END}
     END AS known
WITH collect([column IN $columns | CASE
       WHEN column IN ['identity', 'identity_confidence', 'inchikey', 'smiles', 'class'] THEN known[column]
       WHEN column = 'compound_id' THEN compound_id
       WHEN column = 'level' THEN coalesce(known.level, CASE
         WHEN known.class IS NOT NULL THEN 3 WHEN ion.formula IS NOT NULL AND ion.confidence >= $sure THEN 4 ELSE 5 END)
       ELSE ion[column]
     END]) AS rows
RETURN $columns AS columns, rows
