// A feature's intensity in each sample: by group where a sample sheet gives groups.

const drawAbundance = (() => {
  const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7d2fa8"];
  const GREYS = { QC: "#5d6878", blank: "#a4adba" };
  const intensities = lazyData("intensities");

  function median(values) {
    const sorted = [...values].sort((a, b) => a - b);
    return (sorted[sorted.length >> 1] + sorted[(sorted.length - 1) >> 1]) / 2;
  }

  const hint = (values, sample) => tooltip(`${study.samples[sample]}: ${values[sample] ? scientific(values[sample]) : "not detected"}`);

  function bySample(values, up, { width, height }) {
    const across = { range: [-0.7, values.length - 0.3], ticks: [], title: `${plural(values.length, "sample")}, in the table's order` };
    const { svg, x, y } = chart(width, height, "Intensity by sample", across, up, { left: 42, bottom: 20 });
    const thickness = Math.min(0.8 * (x(1) - x(0)), 24);
    svg.append(...values.map((value, sample) =>
      shape("rect", { x: x(sample) - thickness / 2, y: y(value), width: thickness, height: y(0) - y(value), fill: COLOURS[0] }, hint(values, sample)),
    ));
    return svg;
  }

  /** A dot for each injection, hollow where nothing was detected, and a line at the median. */
  function byGroup(values, up, { width, height }) {
    const slot = (width - 50) / study.groups.length;
    const longest = Math.max(...study.groups.map(([name]) => textWidth(name, 10.5)));
    const isTurned = longest > slot - 4;
    const bottom = isTurned ? longest + 10 : 32;
    const across = { range: [-0.5, study.groups.length - 0.5], ticks: [] };
    const { svg, x, y, floor } = chart(width, Math.max(height, bottom + 150), "Intensity by group", across, up, { left: 42, bottom });
    study.groups.forEach(([name, samples], at) => {
      const colour = Object.hasOwn(GREYS, name) ? GREYS[name] : COLOURS[at % COLOURS.length];
      const [spread, middle] = [Math.min(slot * 0.32, 26), y(median(samples.map((sample) => values[sample])))];
      const turned = { transform: `rotate(-90 ${x(at)} ${floor + 9})`, "text-anchor": "end" };
      svg.append(shape("g", { class: "group", "font-size": 10.5 },
        samples.map((sample, number) => shape("circle", {
          cx: x(at) + spread * 0.85 * (2 * ((0.5 + number * 0.618) % 1) - 1), cy: y(values[sample]), r: samples.length > 30 ? 2 : 3,
          fill: values[sample] ? colour : "none", "fill-opacity": 0.65, stroke: values[sample] ? null : colour,
        }, hint(values, sample))),
        line(x(at) - spread, middle, x(at) + spread, middle, INK, { "stroke-width": 2 }),
        label(x(at), floor + (isTurned ? 12 : 15), name, isTurned ? turned : {}),
        !isTurned && label(x(at), floor + 28, `n = ${samples.length}`, { fill: QUIET }),
      ));
    });
    return svg;
  }

  /** The figure, or null if the page has no intensities of this feature. */
  return function draw(feature, size) {
    const [top, steps] = intensities()[feature.position] ?? [];
    if (!top) return null;
    const values = [...atob(steps)].map((step) => top * (step.charCodeAt(0) / 255) ** 2);
    return (study.groups.length ? byGroup : bySample)(values, { range: [0, top * 1.06], text: scientific }, size);
  };
})();
