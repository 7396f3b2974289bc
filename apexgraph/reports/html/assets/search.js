// The search and the filter, which every view follows.

const search = (() => {
  const SEARCH_PPM = 10;
  const FILTERS = {
    "all features": () => true,
    "with an identity": (feature) => feature.identity,
    "with a likely identity": (feature) => feature.identity && !feature.isGuess,
    "with a name": nameOf,
    "with a class": (feature) => feature.class,
    "with a formula": (feature) => feature.formula,
    "with a likely formula": (feature) => feature.formula && feature.confidence >= study.likely,
    "q ≤ 0.05": (feature) => feature.q_value != null && feature.q_value <= 0.05,
    seeds: (feature) => feature.hops === 0,
    "reached from seeds": (feature) => feature.hops > 0,
    "flagged as doubtful": (feature) => doubtsOf(feature).length,
    "changed between groups": isChanged,
    "with a spectrum": (feature) => feature.hasSpectrum,
    "not annotated": (feature) => feature.kind === "not annotated",
    "with a verdict": (feature) => verdicts.of(feature) || curationsOf(feature).length,
  };
  const SEARCHED = ["feature_id", "mz", "identity", "name", "class", "formula", "adduct", "layers"];
  let tests = [];

  function matcher(word) {
    const mz = /^\d+[.,]\d+$/.test(word) ? Number(word.replace(",", ".")) : NaN;
    // 400.2 asks for less than 400.2106 does.
    const window = Math.max(mz * SEARCH_PPM * 1e-6, 0.5 * 10 ** -(word.split(/[.,]/)[1] ?? "").length);
    return (feature) => {
      feature.text ??= [...SEARCHED.map((name) => feature[name]), ...feature.flags].join("\n").toLowerCase();
      return Math.abs(feature.mz - mz) <= window || feature.text.includes(word) || (word.length >= 8 && feature.inchikey?.toLowerCase().startsWith(word));
    };
  }

  function start() {
    for (const [name, test] of Object.entries(FILTERS)) {
      if (name === "with a verdict" || features.some(test)) byId("filter").append(new Option(name));
    }
    byId("search").value = "";
    byId("search").oninput = byId("filter").onchange = () => {
      const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
      tests = [FILTERS[byId("filter").value], ...words.map(matcher)];
      announce("filter");
    };
  }

  const finds = (feature) => tests.every((test) => test(feature));
  return { start, finds, findsCompound: (feature) => feature.ions.some(finds) };
})();
