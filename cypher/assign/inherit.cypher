// An isotopologue, adduct, multimer or in-source loss is no new compound: it takes its main ion's formula.
// Each of $ions has that main ion's answer, and the one that it won on its own, if any.
UNWIND $ions AS ion
// Some forms have the very mass of another compound. If the network knows that one, it is a rival; and it
// stays where the main ion's formula is not known, or the step is also one of the commonest reactions.
WITH ion, coalesce(ion.own.formula = ion.main.formula, false) AS agrees,
     coalesce(ion.own.in_network AND ion.own.formula <> ion.main.formula AND NOT ion.salt, false) AS rival
WITH ion, agrees, rival, rival AND (ion.metabolic OR NOT ion.main.known) AS stays
RETURN collect([ion.position, stays, CASE
  WHEN stays THEN ion.own.confidence * $trust.stays
  WHEN agrees AND ion.own.confidence > ion.main.confidence THEN ion.own.confidence
  WHEN agrees THEN ion.main.confidence
  WHEN rival THEN ion.main.confidence * $trust.rival
  ELSE ion.main.confidence * $trust.usual
END]) AS decided
