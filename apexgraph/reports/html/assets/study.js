// The study's data, and the state that all views share.
"use strict";

const byId = (id) => document.getElementById(id);
/** The large parts are read only when they are first needed. */
function lazyData(name) {
  let value;
  return () => (value ??= JSON.parse(byId(`${name}-data`).textContent));
}
const study = lazyData("study")();

// Schymanski's levels.
const LEVELS = {
  1: ["#0b4f34", "confirmed by a standard"],
  2: ["#1e9150", "library match or seed"],
  3: ["#e8930c", "candidate or class"],
  4: ["#4f86d6", "sure formula"],
  5: ["#bcc3cd", "mass"],
};
// The combinations of layers have the hues of Figure 3B of Salzer et al. 2023.
const KINDS = {
  seed: "#1d2430",
  "spectral+mass+homologous": "#8e44c9",
  "spectral+mass": "#1e9150",
  "mass+homologous": "#dc3a34",
  "spectral+homologous": "#1aa6b7",
  spectral: "#9ad77f",
  mass: "#f5962a",
  homologous: "#ecd53c",
  "formula search": "#4f86d6",
  "unsure formula": "#b3c8e8",
  "not annotated": "#cdd1d8",
};
const LAYERS = {
  spectral: "#a678d4",
  mass: "#6aa5dc",
  homologous: "#d9bd2b",
  isotopologue: "#9aa3af",
  adduct: "#b98a6a",
  correlation: "#55b9a0",
};
const DOUBTS = new Set([
  "ambiguous", "bad_seed", "blank", "conflict", "contaminant", "disagreement", "isomer", "mass_only", "no_diagnostics",
  "other_adduct", "polarity_conflict", "possible_ion_form", "rejected", "uncalibrated", "unconfirmed_name",
]);

const features = study.columns.feature_id.map((_, position) => {
  const feature = { position, claims: [], candidates: [], structures: [], results: [], links: [], edges: [] };
  for (const name in study.columns) feature[name] = study.columns[name][position];
  Object.assign(feature, study.evidence[position]);
  feature.flags = feature.flags ? feature.flags.split(";") : [];
  feature.level ??= 5;
  // The chance of what the feature is shown as.
  feature.chance = feature.identity ? feature.identity_confidence : (feature.name_confidence ?? feature.confidence);
  feature.isGuess = feature.chance != null && feature.chance < study.likely;
  feature.kind = kindOf(feature);
  feature.ions = [feature];
  feature.best = feature; // the ion that stands for its compound
  return feature;
});
for (const [best, ...positions] of study.compounds) {
  const ions = positions.map((position) => features[position]);
  for (const ion of ions) Object.assign(ion, { ions, best: features[best] });
}
const compounds = features.filter((feature) => feature.best === feature);
for (const [layer, [sources, targets, notes]] of Object.entries(study.edges)) {
  sources.forEach((source, at) => {
    const edge = { source, target: targets[at], layer, note: notes[at] };
    features[source].edges.push(edge);
    features[edge.target].edges.push(edge);
  });
}
for (const position of study.withSpectrum) features[position].hasSpectrum = true;

function kindOf(feature) {
  if (feature.hops === 0) return "seed";
  if (feature.layers in KINDS) return feature.layers;
  if (!feature.formula && !feature.name) return "not annotated";
  return feature.confidence != null && feature.confidence < study.likely ? "unsure formula" : "formula search";
}

/** The proposal by which a feature was reached from a seed, if it was. */
function derivation(feature) {
  if (!feature.hops) return undefined;
  return feature.claims.find((claim) => claim.source === "propagation" && claim.rank === 1 && "parent" in claim);
}

const otherEnd = (edge, feature) => features[edge.source === feature.position ? edge.target : edge.source];
const nameOf = (feature) => feature.identity || feature.name;
const isChanged = (feature) => feature.results.some((result) => result.p_adjusted != null && result.p_adjusted < 0.05);
const doubtsOf = (feature) => feature.flags.filter((flag) => DOUBTS.has(flag));
const curationsOf = (feature) => feature.claims.filter((claim) => claim.origin === "curation");

/** The best identified first: by level, then names before formulas, then the surest. */
function bestFirst(a, b) {
  const tier = (feature) => (feature.identity ? 0 : feature.name ? 1 : 2);
  const surer = (b.chance ?? -1) - (a.chance ?? -1);
  return a.level - b.level || tier(a) - tier(b) || surer || b.intensity - a.intensity || a.position - b.position;
}

// The views talk through events: "view", "select" (with a feature), "filter" and "verdict".
const state = { view: undefined, selected: undefined };
const announce = (name, detail) => dispatchEvent(new CustomEvent(`apexgraph-${name}`, { detail }));
const listen = (names, act) => names.split(" ").forEach((name) => addEventListener(`apexgraph-${name}`, (event) => act(event.detail)));

function select(feature) {
  if (!feature) return;
  state.selected = feature;
  announce("select", feature);
}
