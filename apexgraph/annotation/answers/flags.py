"""What each flag of an annotation tells the user."""

FLAGS = {
    "seed": "The annotation was given, not computed.",
    "confirmed": "A person confirmed it.",
    "rejected": "A person rejected an earlier answer for this feature.",
    "bad_seed": "The given formula does not fit the m/z under any usual adduct, so it was left out.",
    "mass_only": "It matches a compound of another study by its mass alone, so the name is only possible.",
    "ambiguous": "Several compounds of other studies match it.",
    "agreement": "Propagation and assignment give the same formula.",
    "disagreement": "The seed, propagation and assignment do not all give this formula.",
    "other_adduct": "One method reads the same ion as another adduct, and so of another formula.",
    "conflict": "Seeds propose different formulas.",
    "isomer": "The formula fits, but the spectrum is unlike the seed's, so the name is withheld.",
    "unconfirmed_name": "No spectrum supports the name. The feature may be an isomer.",
    "no_formula": "Named by a similar spectrum. No known transformation explains the mass difference.",
    "diagnostics": "The spectrum has the diagnostic peaks of the class.",
    "no_diagnostics": "The spectrum lacks the diagnostic peaks of the class, so the name is withheld.",
    "isotopologue": "A heavy isotopologue of another feature, whose formula it carries.",
    "ion_form": "An adduct, multimer or in-source loss of another feature's compound.",
    "possible_ion_form": "It may be an ion form of another feature, and not a compound of its own.",
    "uncalibrated": "The study's masses look wrong, so no formula of it is to be trusted.",
}
