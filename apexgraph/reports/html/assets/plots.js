// Plots of the whole study. They follow the search and the filter, and a click on a point selects its feature.

const studyPlots = (() => {
  const [WIDTH, HEIGHT] = [440, 240];
  const OFF_THE_SCALE_PPM = 30;
  const UNITS = { CH2: 14.01565, H2: 2.01565, O: 15.994915, C2H4O: 44.026215, CF2: 49.996806, C6H10O5: 162.052823 };
  const unit = element("select", { id: "kendrick-unit", ariaLabel: "Repeating unit", onchange: show }, Object.keys(UNITS).map((name) => new Option(name)));

  /** Each level is one path of dots, so that every feature can be drawn. */
  function scatter(container, chosen, across, up, curve, ranges = []) {
    if (!chosen.length) return container.replaceChildren(empty("There is nothing to plot."));
    const axes = [across, up].map(({ title, value }, at) => ({ title, range: ranges[at] ?? extent(chosen.map(value)) }));
    const frame = chart(WIDTH, HEIGHT, `${up.title} against ${across.title}`, ...axes, { top: 20 });
    const { svg, x, y } = frame;
    const isInside = (point) => point.x >= frame.left && point.x <= frame.end && point.y >= frame.top && point.y <= frame.floor;
    const points = chosen.map((feature) => ({ feature, x: x(across.value(feature)), y: y(up.value(feature)) })).filter(isInside);
    const levels = Object.keys(LEVELS).map(Number).filter((level) => points.some((point) => point.feature.level === level));
    for (const level of [...levels].reverse()) {
      const d = points.filter((point) => point.feature.level === level).map((point) => `M${point.x.toFixed(1)} ${point.y.toFixed(1)}h.01`).join("");
      const size = (level < 3 ? 4.6 : 3.6) * (points.length > 2000 ? 0.7 : 1);
      svg.append(shape("path", { d, "data-level": level, stroke: LEVELS[level][0], "stroke-width": size, "stroke-linecap": "round", "stroke-opacity": 0.85 }));
    }
    if (curve) {
      const along = Array.from({ length: 81 }, (_, at) => frame.left + (at * (frame.end - frame.left)) / 80);
      const fitted = along.map((pixel) => ({ x: pixel, y: y(curve(x.back(pixel))) })).filter(isInside);
      svg.append(shape("polyline", { points: fitted.map((point) => `${point.x},${point.y}`).join(" "), fill: "none", stroke: "#dc3a34", "stroke-width": 1.5 }));
    }
    svg.append(legend(frame.left, 10, [...levels.map((level) => [`level ${level}`, LEVELS[level][0]]), ...(curve ? [["calibration", "#dc3a34"]] : [])]));

    const hint = tooltip("");
    const ring = svg.appendChild(shape("circle", { class: "on-screen", r: 0, fill: "none", "pointer-events": "all", stroke: "#e0218a", "stroke-width": 2, cursor: "pointer" }, hint));
    let nearest;
    svg.onpointermove = (event) => {
      const pointer = pointerIn(svg, event);
      const distance = (point) => (point ? Math.hypot(point.x - pointer.x, point.y - pointer.y) : 8);
      nearest = points.reduce((best, point) => (distance(point) < distance(best) ? point : best), undefined);
      for (const [name, value] of Object.entries({ cx: nearest?.x ?? 0, cy: nearest?.y ?? 0, r: nearest ? 6 : 0 })) ring.setAttribute(name, value);
      hint.textContent = nearest ? `${titleOf(nearest.feature)} · feature ${nearest.feature.feature_id}` : "";
    };
    svg.onclick = () => select(nearest?.feature);
    zoomOnDrag(frame, (...zoomed) => scatter(container, chosen, across, up, curve, zoomed));
    container.replaceChildren(svg);
  }

  function panel(id, heading, note, draw, ...controls) {
    const container = element("div", { id: `${id}-plot` });
    draw(container);
    return element("div", {}, element("div", { className: "bar" }, element("h2", {}, heading), controls, saveButton(container, id)), container, quiet(note));
  }

  /** Straight between the knots, and level beyond them. */
  function fittedError({ mz, ppm }) {
    return (value) => {
      const next = mz.findIndex((knot) => knot > value);
      if (next <= 0) return next ? ppm.at(-1) : ppm[0];
      return ppm[next - 1] + ((ppm[next] - ppm[next - 1]) * (value - mz[next - 1])) / (mz[next] - mz[next - 1]);
    };
  }

  const MZ = { title: "m/z", value: (feature) => feature.mz };

  function massError(chosen, side) {
    const measured = chosen.filter((feature) => feature.polarity === side && feature.error_ppm != null);
    // One mistyped seed would flatten all the rest.
    const near = measured.filter((feature) => Math.abs(feature.error_ppm) <= OFF_THE_SCALE_PPM);
    const drawn = near.length > 0.9 * measured.length ? near : measured;
    const calibration = study.calibrations[side] ?? study.calibrations[""];
    const note = drawn.length < measured.length ? `${count(measured.length - drawn.length)} are off the scale.` : "Right formulas lie along the calibration.";
    const up = { title: "error (ppm)", value: (feature) => feature.error_ppm };
    return panel(`error-${side}`, `Mass error, ${side} mode`, note, (container) => scatter(container, drawn, MZ, up, calibration && fittedError(calibration)));
  }

  function kendrick(chosen) {
    const scale = Math.round(UNITS[unit.value]) / UNITS[unit.value];
    const up = { title: `mass defect (${subscripted(unit.value)})`, value: (feature) => Math.round(feature.mz * scale) - feature.mz * scale };
    return panel("kendrick", "Kendrick plot", "Homologues lie on one level line.", (container) => scatter(container, chosen, MZ, up), unit);
  }

  function elution(chosen) {
    const across = { title: "retention time (min)", value: (feature) => feature.rt_s / 60 };
    const timed = chosen.filter((feature) => feature.rt_s != null);
    return panel("elution", "Elution", "Drag to zoom, and double-click to go back.", (container) => scatter(container, timed, across, MZ));
  }

  /** Level bars, each row a name, a number and a colour. */
  function bars(id, heading, note, rows) {
    return panel(id, heading, note, (container) => {
      if (!rows.length) return container.append(empty("There is nothing to plot."));
      const left = Math.max(...rows.map(([name]) => textWidth(name, 11))) + 10;
      const [width, most] = [Math.max(WIDTH, left + 160), Math.max(...rows.map(([, number]) => number), 1)];
      const svg = container.appendChild(canvas(width, rows.length * 19 + 8, heading));
      rows.forEach(([name, number, fill], at) => {
        const [y, length] = [6 + at * 19, ((width - left - 48) * number) / most];
        svg.append(label(left - 6, y + 11, name, { "text-anchor": "end" }), shape("rect", { x: left, y, width: length, height: 14, rx: 2, fill }),
          shape("text", { x: left + length + 5, y: y + 11, fill: QUIET }, count(number)));
      });
    });
  }

  function tally(values) {
    const numbers = new Map();
    for (const value of values) if (value != null) numbers.set(value, (numbers.get(value) ?? 0) + 1);
    return [...numbers];
  }

  function show() {
    if (state.view !== "plots") return;
    const [chosen, own] = [features.filter(search.finds), compounds.filter(search.findsCompound)];
    const classes = tally(own.filter((one) => !one.identity || !one.isGuess).map((one) => one.class)).sort((a, b) => b[1] - a[1]);
    const levels = tally(own.map((one) => one.level)).sort();
    byId("plots").replaceChildren(...present([
      [...new Set(study.columns.polarity)].map((side) => massError(chosen, side)),
      features.some((feature) => feature.rt_s != null) && elution(chosen),
      kendrick(chosen),
      classes.length > 0 && bars("classes", "Commonest classes", "Compounds, without those whose identity is only a guess.", classes.slice(0, 12).map((row) => [...row, LEVELS[3][0]])),
      bars("levels", "Compounds by level", "The levels are those of Schymanski et al. 2014.", levels.map(([level, number]) => [`${level}, ${LEVELS[level][1]}`, number, LEVELS[level][0]])),
      study.rounds.length > 0 && bars("rounds", "Formulas by round", "The formulas of one round are seeds for the next.", study.rounds.map((row) => [...row, LEVELS[4][0]])),
    ]));
  }

  return { start: () => listen("view filter", show) };
})();
