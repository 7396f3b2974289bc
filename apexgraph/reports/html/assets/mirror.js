// A feature's spectrum with the formulas of its fragments, above that of its seed or a similar feature.

const mirrorPlot = (() => {
  const MATCHES = { "same m/z": "#1e9150", shifted: "#8e44c9", unmatched: "#8b95a3" };
  const PRECURSOR = "#e0218a";
  const LOWEST_NAMED = 2;
  const MOST_NAMED = 12;
  const spectra = lazyData("spectra");

  /** A peak that the chosen structure explains has that formula. Any other gets the part of the ion that fits. */
  function peaksOf(feature, candidate) {
    const [mz, heights] = spectra()[feature.position];
    const partOf = ions.fragmentFinder(candidate && candidate.spectrum_position == null ? candidate : feature);
    return mz.map((value, at) => {
      const explained = candidate?.explained.find(([other]) => Math.abs(other - value) < 0.001)?.[1];
      const formula = (explained ?? partOf(value))?.replace(/[+-][.•]?$/, "");
      const ion = formula && subscripted(formula) + (feature.polarity === "positive" ? "⁺" : "⁻");
      return { mz: value, height: heights[at] / 10, match: "unmatched", ion, isExplained: Boolean(explained) };
    });
  }

  /** As the modified cosine pairs peaks: the largest products first, each peak once. */
  function markMatches(upper, lower, shift) {
    const pairs = [];
    for (const a of upper) {
      for (const b of lower) {
        if (Math.abs(a.mz - b.mz) <= study.toleranceDa) pairs.push([a, b, "same m/z"]);
        else if (Math.abs(a.mz - b.mz - shift) <= study.toleranceDa) pairs.push([a, b, "shifted"]);
      }
    }
    pairs.sort(([a, b], [c, d]) => c.height * d.height - a.height * b.height);
    for (const [a, b, match] of pairs) {
      if (a.match === "unmatched" && b.match === "unmatched") a.match = b.match = match;
    }
  }

  /** For the tallest peaks, but none that would print over another label or a taller peak. */
  function labels(peaks, sign, { x, y, left, end }, top) {
    const taken = [];
    const placed = [];
    for (const peak of peaks.filter((one) => one.height >= (LOWEST_NAMED * top) / 100).sort((a, b) => b.height - a.height)) {
      const lines = [peak.ion, peak.mz.toFixed(4)].filter(Boolean);
      const [half, depth] = [Math.max(...lines.map((text) => textWidth(text, 10))) / 2 + 2, 11 * lines.length];
      const near = sign * y((sign * 100 * peak.height) / top);
      const isFree = (middle) => middle - half >= left && middle + half <= end + 8 &&
        taken.every((box) => Math.abs(box.middle - middle) > box.half + half || near < box.near - box.depth || near - depth > box.near) &&
        peaks.every((other) => other.height <= peak.height * 1.1 || Math.abs(x(other.mz) - middle) > half);
      const middle = [0, half - 2, 2 - half].map((shift) => x(peak.mz) + shift).find(isFree);
      if (middle === undefined || taken.length === MOST_NAMED) continue;
      taken.push({ middle, half, near, depth });
      const first = sign > 0 ? near - depth + 8 : -near + 10;
      placed.push(lines.map((text, at) => label(middle, first + 11 * at, text, {
        "font-size": 10, fill: text === peak.ion ? INK : QUIET, "font-weight": text === peak.ion && peak.isExplained ? "bold" : null,
      })));
    }
    return placed;
  }

  function draw(container, size, feature, candidate, partner, range) {
    const sides = [[feature, peaksOf(feature, candidate), 1]];
    if (partner) sides.push([partner, peaksOf(partner, spectrumIon(partner) === partner ? ownStructure(partner) : undefined), -1]);
    if (partner) markMatches(sides[0][1], sides[1][1], feature.mz - partner.mz);
    // Specks of noise far above the precursor must not squeeze the fragments into a corner.
    const clear = sides.flatMap(([own, peaks]) => [own, ...peaks.filter((peak) => peak.mz < own.mz || peak.height >= 5)]);
    const [low, high] = range ?? extent(clear.map((peak) => peak.mz), 0.09);
    const room = 100 + 2700 / ((size.height - 52) / sides.length - 27); // for two lines of text
    const up = { range: [partner ? -room : 0, room], ticks: partner ? [-100, -50, 0, 50, 100] : [0, 50, 100], text: Math.abs, title: range ? "% of the tallest shown" : "intensity (%)" };
    const frame = chart(size.width, size.height, "MS2 spectrum", { range: [low, high], title: "m/z" }, up, { left: 40, top: partner ? 18 : 4, bottom: 30 });
    const { svg, x, y } = frame;
    for (const [own, all, sign] of sides) {
      const peaks = all.filter((peak) => peak.mz >= low && peak.mz <= high);
      const top = range ? Math.max(...peaks.map((peak) => peak.height), 0.1) : 100;
      svg.append(shape("g", { class: sign > 0 ? "upper" : "lower" },
        own.mz >= low && own.mz <= high && shape("path", { d: `M${x(own.mz)} ${y(0)}m0 0l-3.5 ${6 * sign}h7z`, fill: PRECURSOR }, tooltip(`precursor, m/z ${own.mz.toFixed(4)}`)),
        peaks.map((peak) => {
          const stick = line(x(peak.mz), y(0), x(peak.mz), y((sign * 100 * peak.height) / top), partner ? MATCHES[peak.match] : INK, { "stroke-width": 1.6, "data-match": peak.match });
          stick.append(tooltip(`${peak.mz.toFixed(4)} ${peak.ion ?? ""} (${peak.height}%)`));
          return stick;
        }),
        labels(peaks, sign, frame, top),
      ));
    }
    if (partner) svg.append(legend(40, 10, [...Object.entries(MATCHES).slice(0, 2), ["precursor", PRECURSOR]]));
    zoomOnDrag(frame, (across) => draw(container, size, feature, candidate, partner, across), false);
    container.replaceChildren(svg);
  }

  /** The ion whose spectrum the structures were ranked by; else the feature, or any ion of its compound that has one. */
  const spectrumIon = (feature) => [features[feature.structures[0]?.spectrum_position], feature, ...feature.ions].find((ion) => ion?.hasSpectrum);

  /** The features to compare with: where the annotation came from, then the most similar, the known ones first. */
  function partnersOf(feature) {
    const similar = feature.edges.filter((edge) => edge.layer === "spectral");
    const cosines = new Map(similar.map((edge) => [otherEnd(edge, feature), edge.note]));
    const alike = [...cosines.keys()].sort((a, b) => (a.level > 2) - (b.level > 2) || cosines.get(b) - cosines.get(a));
    const partners = new Set([features[derivation(feature)?.parent], ...alike]);
    return [...partners].filter((other) => other?.hasSpectrum).map((other) => [other, cosines.get(other)]);
  }

  /** The figure and its controls. `explainBy` shows the fragments of another structure. */
  function panel(subject, size) {
    const feature = spectrumIon(subject);
    if (!feature) return undefined;
    const partners = partnersOf(feature);
    const container = element("div", { id: "mirror-plot", title: "Drag to zoom, and double-click to go back" });
    const options = partners.map(([other, cosine]) => new Option(`Below${cosine == null ? "" : `, cosine ${cosine.toFixed(2)}`}: ${titleOf(other)}`));
    const choice = element("select", { id: "mirror-partner", ariaLabel: "The spectrum below" }, options, new Option("Nothing below"));
    const explainBy = (candidate = ownStructure(subject)) => draw(container, size, feature, candidate, partners[choice.selectedIndex]?.[0]);
    choice.onchange = () => {
      choice.blur();
      explainBy();
    };
    explainBy();
    const notes = [
      feature !== subject && `Of its ion ${feature.form || feature.feature_id}.`,
      subject.structures.some((one) => one.explained.length) && "Bold fits the structure.",
      spectra()[feature.position][0].length === study.mostPeaks && `${study.mostPeaks} tallest peaks.`,
    ];
    return { container, explainBy, controls: [partners.length > 0 && choice, quiet(notes.filter(Boolean).join(" "))] };
  }

  return { panel };
})();
