// The mass error, Kendrick and rounds plots, drawn by Plotly.

// Plotly is most of the file and slow to start, so it is kept as text until the first screen is drawn.
let readPlotly;
const plotlyRead = new Promise((resolve) => {
  readPlotly = () => {
    document.head.append(element("script", { text: byId("plotly-source").text }));
    resolve();
  };
});

/** Plotly reads tags in labels, so users' text is escaped for it. */
const plotText = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

/** The height of Plotly's buttons and, under them, of a legend that wraps in a narrow plot. */
function headroom(container, traces) {
  const [BUTTONS, ROW, ENTRY_WIDTH, MARGINS] = [38, 19, 135, 66];
  const entries = traces.filter((trace) => trace.x.length && trace.showlegend !== false).length;
  const columns = Math.max(1, Math.floor((container.clientWidth - MARGINS) / ENTRY_WIDTH));
  return BUTTONS + ROW * Math.ceil(entries / columns);
}

function plot(container, traces, xTitle, yTitle, { xaxis, yaxis, ...more } = {}) {
  const axis = (text) => ({ title: { text, standoff: 6 }, gridcolor: "#edf0f4", zerolinecolor: "#c4cbd6", automargin: false });
  const layout = {
    // Fixed margins spare Plotly from drawing every point twice.
    margin: { t: more.showlegend === false ? 8 : headroom(container, traces), r: 8, b: 42, l: 58, autoexpand: false },
    font: { family: "system-ui, sans-serif", size: 12, color: "#1d2430" },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", itemsizing: "constant", font: { size: 11 } },
    hovermode: "closest",
    xaxis: { ...axis(xTitle), ...xaxis },
    yaxis: { ...axis(yTitle), ...yaxis },
    ...more,
  };
  makeRoom(container);
  const modeBarButtons = [["toImage", "zoom2d", "pan2d", "resetScale2d"]];
  Plotly.react(container, traces, layout, { responsive: true, displaylogo: false, modeBarButtons });
}

const studyPlots = (() => {
  const MOST_POINTS = 2000;
  const OFF_THE_SCALE_PPM = 30;
  const UNITS = { CH2: 14.01565, H2: 2.01565, O: 15.994915, C2H4O: 44.026215, CF2: 49.996806, C6H10O5: 162.052823 };
  const SERIES = [
    ["not annotated", KINDS["not annotated"], 3, (feature) => feature.kind === "not annotated"],
    ["unsure", KINDS["unsure formula"], 3, (feature) => feature.kind === "unsure formula"],
    ["formula search", KINDS["formula search"], 4, (feature) => feature.kind === "formula search"],
    ["from seeds", KINDS.mass, 6, (feature) => feature.hops > 0],
    ["seeds", KINDS.seed, 7, (feature) => feature.hops === 0],
  ];

  /** Beyond a few thousand points a plot is slow and says no more, so the large series are thinned evenly. */
  function scatter(name, chosen, yTitle, height, lines = []) {
    const container = byId(`${name}-plot`);
    const series = SERIES.map(([label, color, size, test]) => ({ label, color, size, members: chosen.filter(test) }));
    const large = series.filter(({ members }) => members.length > MOST_POINTS / 5);
    const share = Math.min(1, MOST_POINTS / large.reduce((sum, { members }) => sum + members.length, 0));
    for (const one of large) {
      one.members.sort((a, b) => a.mz - b.mz);
      one.members = one.members.filter((_, at) => Math.floor((at + 1) * share) > Math.floor(at * share));
    }
    const total = series.reduce((sum, { members }) => sum + members.length, 0);
    byId(`${name}-note`).textContent = total < chosen.length ? `${count(total)} of ${count(chosen.length)} drawn` : "";
    if (!total) {
      Plotly.purge(container);
      return showEmpty(container, "There is nothing to plot.");
    }
    const traces = series.map(({ label, color, size, members }) => ({
      name: label,
      mode: "markers",
      x: members.map((feature) => feature.mz),
      y: members.map(height),
      customdata: members.map((feature) => feature.position),
      text: members.map((feature) => plotText(`${shortened(titleOf(feature), 40)} · ${feature.feature_id}`)),
      hovertemplate: "%{text}<br>m/z %{x:.4f}, %{y:.3f}<extra></extra>",
      marker: { color, size, opacity: 0.75, symbol: label === "seeds" ? "diamond" : "circle" },
    }));
    plot(container, [...traces, ...lines], "m/z", yTitle, { showlegend: true });
    container.removeAllListeners("plotly_click");
    container.on("plotly_click", ({ points }) => announce("select", features[points[0].customdata]));
  }

  function massError() {
    const measured = featureTable.shown().filter((feature) => feature.error_ppm != null);
    // One mistyped seed would flatten all the rest.
    const near = measured.filter((feature) => Math.abs(feature.error_ppm) <= OFF_THE_SCALE_PPM);
    const chosen = near.length > 0.9 * measured.length ? near : measured;
    const low = chosen.reduce((least, feature) => Math.min(least, feature.mz), Infinity);
    const high = chosen.reduce((most, feature) => Math.max(most, feature.mz), 0);
    const lines = study.calibrations.map(({ mz, ppm }, at) => ({
      name: "calibration",
      mode: "lines",
      x: [Math.min(low, mz[0]), ...mz, Math.max(high, mz.at(-1))],
      y: [ppm[0], ...ppm, ppm.at(-1)],
      line: { color: "#dc3a34", width: 1.5 },
      hoverinfo: "skip",
      showlegend: at === 0,
    }));
    scatter("error", chosen, "error (ppm)", (feature) => feature.error_ppm, lines);
    if (chosen.length < measured.length) byId("error-note").append(` (${measured.length - chosen.length} off the scale)`);
  }

  function kendrick() {
    const unit = byId("kendrick-unit").value;
    const scale = Math.round(UNITS[unit]) / UNITS[unit];
    const defect = (feature) => Math.round(feature.mz * scale) - feature.mz * scale;
    scatter("kendrick", featureTable.shown(), `mass defect (${unit})`, defect);
  }

  function rounds() {
    const container = byId("rounds-plot");
    if (!study.rounds.length) return showEmpty(container, "Formulas have not been assigned.");
    const [x, y] = [study.rounds.map(([name]) => name), study.rounds.map(([, assigned]) => assigned)];
    let sum = 0;
    const traces = [
      { name: "assigned in the round", type: "bar", x, y, marker: { color: KINDS["formula search"] } },
      { name: "so far", mode: "lines+markers", x, y: y.map((one) => (sum += one)), line: { color: KINDS.seed } },
    ];
    plot(container, traces, "round", "features", { xaxis: { type: "category" }, yaxis: { rangemode: "tozero" } });
  }

  function start() {
    byId("kendrick-unit").append(...Object.keys(UNITS).map((unit) => new Option(unit)));
    byId("kendrick-unit").onchange = kendrick;
    let waiting;
    listen("filter", () => {
      clearTimeout(waiting); // not at every key
      waiting = setTimeout(() => [massError, kendrick].forEach((draw) => draw()), 300);
    });
  }

  return { steps: [readPlotly, start, massError, kendrick, rounds] };
})();
