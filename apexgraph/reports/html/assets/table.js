// The table, of compounds or of features.

const featureTable = (() => {
  const numeric = (heading, key, text) => ({ heading, className: "number", key, cell: (feature) => key(feature) != null && text(key(feature)) });
  const digits = (number) => (value) => fixed(value, number);
  const minutes = (feature) => (feature.rt_s == null ? null : feature.rt_s / 60);
  const name = {
    heading: "identity or name", className: "words", key: (feature) => nameOf(feature) ?? null,
    cell: (feature) => [element("span", { className: feature.isGuess ? "guess" : "" }, nameOf(feature)), " ", verdicts.mark(feature)],
  };
  const chance = numeric("chance", (feature) => (nameOf(feature) ? feature.chance : null), chanceChip);
  const level = { heading: "level", className: "number", key: (feature) => feature.level, cell: (feature) => [levelDot(feature), feature.level] };
  const formula = { heading: "formula", key: (feature) => feature.formula, cell: (feature) => formulaText(feature.formula) };
  const confidence = numeric("its chance", (feature) => (feature.formula ? feature.confidence : null), chanceChip);
  const COLUMNS = {
    compounds: [
      level, name, chance,
      { heading: "class", key: (feature) => feature.class },
      formula, confidence,
      numeric("m/z", (feature) => feature.ions[0].mz, digits(4)),
      numeric("min", (feature) => minutes(feature.ions[0]), digits(2)),
      numeric("ions", (feature) => feature.ions.length, String),
      numeric("intensity", (feature) => feature.ions[0].intensity, scientific),
    ],
    features: [
      { heading: "id", className: "unbroken", key: (feature) => feature.feature_id },
      numeric("m/z", (feature) => feature.mz, digits(4)),
      numeric("min", minutes, digits(2)),
      level, name, chance, formula, confidence,
      { heading: "ion", className: "unbroken", key: (feature) => feature.form || null },
      numeric("ppm", (feature) => feature.error_ppm, digits(1)),
      numeric("q", (feature) => feature.q_value, digits(3)),
      { heading: "doubts", key: (feature) => doubtsOf(feature).join(" ") || null, cell: (feature) => doubtsOf(feature).map((flag) => [flagChip(flag), " "]) },
    ],
  };
  const tables = {};
  let shown = [];
  let showRows;

  function makeTable(rows, columns) {
    const table = { rows: [...rows].sort(bestFirst), columns: columns.filter((column) => rows.some((one) => column.key(one) != null)) };
    table.head = element("tr", {}, table.columns.map((column) => {
      const heading = element("th", { className: column.className ?? "" }, element("button", { className: "link" }, column.heading));
      heading.onclick = () => sortBy(table, column, heading);
      return heading;
    }));
    return table;
  }

  function sortBy(table, column, heading) {
    const sign = heading.ariaSort === "ascending" ? -1 : 1;
    for (const other of heading.parentNode.children) other.ariaSort = null;
    heading.ariaSort = sign > 0 ? "ascending" : "descending";
    const compare = column.className === "number" ? (a, b) => a - b : new Intl.Collator("en", { numeric: true }).compare;
    const filled = table.rows.filter((feature) => column.key(feature) != null);
    filled.sort((a, b) => sign * compare(column.key(a), column.key(b)));
    table.rows = filled.concat(table.rows.filter((feature) => column.key(feature) == null));
    fill();
    select(shown[0]);
  }

  function row(feature) {
    const cells = tables[state.view].columns.map(({ key, cell = key, className = "" }) => element("td", { className }, cell(feature)));
    return element("tr", { onclick: () => select(feature) }, cells);
  }

  const marked = () => (state.view === "compounds" ? state.selected?.best : state.selected);

  function fill() {
    if (!(state.view in COLUMNS)) return;
    const [rows, finds] = state.view === "compounds" ? [compounds, search.findsCompound] : [features, search.finds];
    const table = (tables[state.view] ??= makeTable(rows, COLUMNS[state.view]));
    byId("features").tHead.replaceChildren(table.head);
    shown = table.rows.filter(finds);
    showRows(shown, marked());
  }

  function start() {
    showRows = pagedList(byId("features").tBodies[0], byId("table-pager"), row);
    listen("view", fill);
    listen("filter", () => {
      fill();
      if (state.view in COLUMNS) select(shown[0]);
    });
    listen("select verdict", () => state.view in COLUMNS && showRows(shown, marked()));
  }

  return { start, step: (by) => select(shown[shown.indexOf(marked()) + by]) };
})();
