// What else a feature may be: other structures, other lipids and other formulas.

const MOST_RIVALS = 9; // a digit takes each

const isSameCompound = (candidate, feature) =>
  candidate.inchikey && feature.inchikey ? candidate.inchikey.slice(0, 14) === feature.inchikey.slice(0, 14) : candidate.name === feature.identity;

const ownStructure = (feature) => feature.structures.find((one) => one.formula === feature.formula && feature.identity && isSameCompound(one, feature));

/** Each has what a correction needs, and its confidence. What a person has rejected is not offered again. */
function rivalsOf(feature) {
  const rejected = feature.claims.filter((claim) => claim.status === "rejected").flatMap((claim) => [claim.name, claim.formula]).filter(Boolean);
  const structures = feature.structures.filter((one) => !(feature.identity && isSameCompound(one, feature)));
  const lipids = feature.claims.filter((claim) => claim.source === "lipid" && !claim.of_seed).flatMap((claim) => [
    { name: claim.identity, formula: claim.formula, adduct: claim.adduct, confidence: claim.confidence },
    ...(claim.rivals ?? []).map((name, at) => ({ name, confidence: claim.rival_confidences?.[at] })),
  ]).filter((one) => one.name && one.name !== feature.identity);
  const named = [...structures.map((one) => ({ ...one, name: one.name ?? one.accession })), ...lipids];
  named.sort((a, b) => b.confidence - a.confidence);
  const formulas = feature.candidates.filter(([, formula]) => formula !== feature.formula).map(([, formula, adduct]) => ({ formula, adduct }));
  const open = (one) => !rejected.includes(one.name) && !rejected.includes(one.formula);
  return [...named.filter(open).slice(0, 5), ...formulas.filter(open)].slice(0, MOST_RIVALS);
}

function takeButton(feature, rivals, rival) {
  if (!rival) return null;
  const onclick = () => judging.take(feature, rival);
  const key = element("kbd", {}, rivals.indexOf(rival) + 1);
  return element("button", { className: "link take unbroken", title: "Correct the answer to this", onclick }, key, "take");
}

/** Pointing at a rival shows in the spectrum what it would explain. */
function rivalTiles(feature, rivals, mirror) {
  const tiles = rivals.filter((rival) => rival.name).map((rival) => {
    const onmouseenter = () => rival.explained && mirror?.explainBy(rival);
    return element("div", { className: "rival", onmouseenter, onmouseleave: () => rival.explained && mirror?.explainBy() },
      drawStructure(rival.smiles, 136, 84),
      element("span", { title: rival.smiles ?? "" }, rival.name),
      element("span", { className: "quiet" }, joined([
        rival.formula && rival.formula !== feature.formula && [formulaText(rival.formula), " ", unbroken(rival.adduct)],
        mirror && rival.explained && `explains ${plural(rival.explained.length, "peak")}`,
      ])),
      element("div", { className: "bar" }, chanceChip(rival.confidence), takeButton(feature, rivals, rival)),
    );
  });
  const unlisted = feature.claims.find((claim) => claim.source === "identification")?.unlisted;
  const rest = unlisted != null && feature.hops !== 0 && quiet("A compound that is not in the library ", chanceChip(unlisted));
  return tiles.length || rest ? [element("div", { className: "rivals" }, tiles), rest] : null;
}

function formulaTable(feature, rivals) {
  const isScored = feature.candidates.every((row) => row[6] == null); // the published method gives no confidence
  return grid(["formula", "adduct", "ppm#", "degree#", isScored ? "score#" : "chance#", "#"],
    feature.candidates.map(([, formula, adduct, degree, ppm, score, confidence]) => [
      formulaText(formula), unbroken(adduct), fixed(ppm, 1), degree, fixed(isScored ? score : confidence, 2),
      takeButton(feature, rivals, rivals.find((rival) => !rival.name && rival.formula === formula && rival.adduct === adduct)),
    ]),
  );
}
