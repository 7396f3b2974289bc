// The claims behind an answer, each with where it came from.

const claimsOf = (() => {
  const SOURCES = {
    person: "Given by a person",
    software: "From other software",
    lab: "From another study",
    lipid: "Lipid rules",
    identification: "Structure search",
    propagation: "Through the network",
    assignment: "Formula search",
  };

  function reasons(claim) {
    const parent = features[claim.parent];
    if (claim.source === "propagation") {
      return [
        parent && ["from ", featureLink(parent), " ", claim.change],
        `by ${claim.layers}`,
        claim.hops > 1 && `${claim.hops} steps from the seed ${claim.seed_name ?? claim.seed_id}`,
        claim.name && claim.name_confidence != null && `a relative with chance ${fixed(claim.name_confidence, 2)}`,
        claim.withheld_name && `not named ${claim.withheld_name}. ${claim.withheld_because ?? ""}`,
      ];
    }
    if (claim.source === "lipid") return [claim.of_seed && "read from the seed's name", claim.evidence?.join(" ")];
    if (claim.source === "identification") {
      const chance = claim.class_confidence == null ? "" : ` (${fixed(claim.class_confidence, 2)})`;
      return [claim.of_seed && "looked up by the seed's name", claim.class && claim.class + chance];
    }
    if (claim.source !== "assignment") {
      return [claim.origin !== "curation" && claim.origin, claim.who, claim.when?.slice(0, 10), claim.note];
    }
    return [
      parent && [claim.isotope ? `${claim.isotope} isotopologue of ` : "an ion form of ", featureLink(parent)],
      !parent && claim.round != null && `round ${claim.round}`,
      claim.degree != null && `${plural(claim.degree, "known formula")} one reaction away`,
    ];
  }

  function claimCard(claim) {
    const name = claim.identity ?? claim.name;
    return element("div", { className: "claim" },
      element("b", {}, (SOURCES[claim.source] ?? claim.source) + (claim.status ? `, ${claim.status}` : "")), name && `: ${name}`,
      element("p", {}, ionText(claim)),
      quiet(joined(reasons(claim))),
    );
  }

  const order = Object.keys(SOURCES);
  return (feature) => [...feature.claims].sort((a, b) => order.indexOf(a.source) - order.indexOf(b.source) || a.rank - b.rank).map(claimCard);
})();

function ionText({ formula, adduct, error_ppm, confidence, q_value }) {
  return joined([
    formula && [formulaText(formula), " ", unbroken(adduct)],
    error_ppm != null && unbroken(`${fixed(error_ppm, 1)} ppm`),
    confidence != null && chanceChip(confidence),
    q_value != null && unbroken(`q ${fixed(q_value, 3)}`),
  ]);
}
