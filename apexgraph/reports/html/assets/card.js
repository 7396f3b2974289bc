// All that is known of the selected feature. In the review it is wide, with three columns.

const card = (() => {
  const WIDE = 760; // as in card.css

  function part(name, heading, content, { figure, wide } = {}) {
    if (!content || content.length === 0) return null;
    const save = figure?.querySelector("svg") && saveButton(figure, `${state.selected.feature_id}-${name}`);
    return element("div", { className: `part${wide ? " wide" : ""}`, id: `card-${name}` }, element("div", { className: "bar" }, element("h3", {}, heading), save), content);
  }

  function heading(feature) {
    const { identity, name, formula, level } = feature;
    const what = identity ? "identity" : name ? "name" : "formula";
    return [
      element("h2", { className: nameOf(feature)?.length > 60 ? "long" : "" }, nameOf(feature) || (formula ? formulaText(formula) : titleOf(feature))),
      element("p", {}, joined([
        nameOf(feature) && feature.chance != null && [identity ? "identity " : "relative of a seed ", chanceChip(feature.chance)],
        unbroken(levelDot(feature), `level ${level}, ${LEVELS[level][1]}`),
        feature.class,
        formula ? ionText(feature) : !name && "Not annotated.",
      ])),
      quiet(joined([
        `feature ${feature.feature_id}`, unbroken(`m/z ${fixed(feature.mz, 5)}`), feature.polarity,
        feature.rt_s != null && unbroken(`${fixed(feature.rt_s / 60, 2)} min (${fixed(feature.rt_s, 1)} s)`),
        feature.inchikey,
        identity && name && name !== identity && `also named ${name}`,
        feature.flags.length > 0 && feature.flags.map((flag) => [flagChip(flag), " "]),
      ])),
      feature.isGuess && element("p", { className: "caution" }, `This ${what} is the best guess, but more likely wrong than right.`),
    ];
  }

  function structure(feature, { width, height }) {
    const drawn = drawStructure(feature.smiles, width, height);
    const lipid = feature.claims.find((claim) => claim.source === "lipid" && (claim.of_seed || claim.identity === feature.identity));
    if (drawn) return drawn;
    if (feature.smiles) return [quiet(feature.smiles), quiet("apexgraph report --all-structures draws this one too.")];
    return lipid && [
      element("div", { className: "shorthand" }, lipid.identity),
      element("ul", {}, (lipid.evidence ?? []).map((sentence) => element("li", {}, sentence))),
    ];
  }

  function ionTable(feature) {
    const table = grid(["ion", "m/z#", "min#", "intensity#"], feature.ions.map((ion) => [
      featureLink(ion, ion.form || `feature ${ion.feature_id}`), fixed(ion.mz, 4), ion.rt_s == null ? "" : fixed(ion.rt_s / 60, 2), scientific(ion.intensity),
    ]));
    table.rows[feature.ions.indexOf(feature) + 1].className = "own";
    return table;
  }

  function edgeText({ layer, note }, isGain) {
    if (note == null || layer === "homologous") return layer;
    if (layer === "spectral") return `cosine ${note.toFixed(2)}`;
    if (layer === "mass") return (isGain ? "+" : "−") + (note.includes("-") ? `(${note})` : note);
    return layer === "correlation" ? `partial r ${note}` : note;
  }

  function neighbours(feature) {
    const pairs = new Map();
    for (const edge of feature.edges) {
      const other = otherEnd(edge, feature);
      if (other.ions !== feature.ions) pairs.set(other, [...(pairs.get(other) ?? []), edgeText(edge, other.mz > feature.mz)]);
    }
    const rows = [...pairs].sort(([a, ours], [b, theirs]) => theirs.length - ours.length || a.level - b.level);
    return grid(["feature", "Δm/z#", "edges"], rows.slice(0, 12).map(([other, notes]) => [
      featureLink(other, [levelDot(other), titleOf(other)]), fixed(other.mz - feature.mz, 4), notes.map((note) => element("div", { className: "unbroken" }, note)),
    ]));
  }

  function results(feature) {
    return grid(["groups", "fold#", "adj. p#", "VIP#"], feature.results.map((result) => [
      [result.comparison, quiet(joined([
        result.selected && "selected",
        result.absent_from && `absent from ${result.absent_from}`,
        result.not_tested && `not tested: ${result.not_tested}`,
      ]))],
      result.fold_change?.toPrecision(3), result.p_adjusted < 0.001 ? result.p_adjusted?.toExponential(0) : fixed(result.p_adjusted, 3), fixed(result.vip, 1),
    ]));
  }

  function show() {
    const [feature, panel] = [state.selected, byId("evidence")];
    if (!feature || !panel.clientWidth) return;
    const isWide = panel.clientWidth >= WIDE;
    const size = (share, height) => ({ width: Math.round(isWide ? (panel.clientWidth - 68) * share : panel.clientWidth - 28), height });
    const tall = Math.round(Math.min(Math.max(panel.clientHeight * 0.42, 210), 380));
    // In the wide card each part keeps its place, so that the eye need not hunt from one case to the next.
    const orNone = (content, text) => content || (isWide && empty(text));

    const rivals = rivalsOf(feature);
    const mirror = mirrorPlot.panel(feature, size(0.44, isWide ? tall : 240));
    const drawing = structure(feature, size(0.29, isWide ? tall : 170));
    const levels = drawAbundance(feature, size(0.27, isWide ? tall - 20 : 160));
    const [drawingBox, levelsBox] = [drawing, levels].map((content) => content && element("div", {}, content));
    const meanings = doubtsOf(feature).map((flag) => quiet(flagChip(flag), " ", study.flags[flag]));
    const stay = panel.dataset.position === String(feature.position) ? panel.scrollTop : 0;
    panel.replaceChildren(element("div", { className: "card" }, heading(feature), judging.buttons(feature), element("div", { className: "parts" },
      part("structure", "Structure", orNone(drawingBox, "No structure is known."), { figure: drawingBox }),
      part("spectrum", "Spectrum", orNone(mirror && [mirror.container, element("div", { className: "under" }, mirror.controls)], "This feature has no MS2 spectrum."), { figure: mirror?.container }),
      part("abundance", "Abundance", orNone(levelsBox, "There are no intensities by sample."), { figure: levelsBox }),
      part("rivals", feature.identity ? "Rivals" : "Candidates", orNone(rivalTiles(feature, rivals, mirror), "No other structure or lipid was considered."), { wide: true }),
      part("ions", feature.ions.length > 1 ? `${feature.ions.length} ions` : "Ion", (isWide || feature.ions.length > 1) && [ionTable(feature), isWide && results(feature)]),
      !isWide && part("results", "Between groups", results(feature)),
      part("claims", "Evidence", [...claimsOf(feature), ...meanings]),
      part("formulas", "Candidate formulas", formulaTable(feature, rivals)),
      part("neighbours", "Closest neighbours", neighbours(feature)),
      part("links", "In other studies", grid(["study", "feature", "matched by"], feature.links)),
    )));
    panel.dataset.position = feature.position;
    panel.scrollTop = stay;
  }

  return { start: () => listen("select view verdict resize", show) };
})();
