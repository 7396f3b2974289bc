// One family, or one feature's neighbours, with every name in full.

const networkView = (() => {
  const [TEXT, LINE_HEIGHT, LABEL_WIDTH, RADIUS] = [12, 13, 118, 7];
  const LINES_A_LAYER = 2;
  const SMALLEST_READABLE = 0.85;
  const hiddenLayers = new Set();
  let families, shown, showList, picture;

  /** The families, those with the most compounds first. Each is named after its best-identified member. */
  function listFamilies() {
    const members = new Map();
    for (const feature of features.filter((one) => one.family)) {
      if (!members.has(feature.family)) members.set(feature.family, []);
      members.get(feature.family).push(feature);
    }
    const all = [...members].map(([number, own]) => ({ number, members: own.sort(bestFirst), size: own.filter((one) => one.best === one).length }));
    return all.sort((a, b) => b.size - a.size || a.number - b.number);
  }

  const familyOf = (feature) => families.find((family) => family.number === feature?.family);

  function familyRow({ number, members, size }) {
    const onclick = () => {
      byId("network-view").value = "family";
      select(members.find(search.finds) ?? members[0]);
    };
    return element("button", { onclick }, levelDot(members[0]), titleOf(members[0]), element("span", { className: "quiet" }, `no. ${number} · ${plural(size, "compound")}`));
  }

  /** Lines of a label, broken after a space or a hyphen where there is one. */
  function wrapped(text) {
    const lines = [""];
    const width = Math.max(LABEL_WIDTH, Math.sqrt(50 * textWidth(text, TEXT))); // a long name grows both ways
    for (const word of text.match(/[^\s,/)\]_-]{1,26}[\s,/)\]_-]*|[\s,/)\]_-]+/gu) ?? []) {
      if (lines.at(-1) && textWidth(lines.at(-1) + word.trimEnd(), TEXT) > width) lines.push("");
      lines[lines.length - 1] += word;
    }
    return lines;
  }

  function boxOf(feature, members) {
    const isSideIon = feature.best !== feature && members.includes(feature.best);
    const lines = wrapped(isSideIon ? feature.form || `m/z ${feature.mz.toFixed(4)}` : titleOf(feature));
    const width = Math.max(...lines.map((text) => textWidth(text, TEXT)), 30) + 12;
    return { feature, lines, isSideIon, width, height: 2 * RADIUS + lines.length * LINE_HEIGHT + 10 };
  }

  /** All edges would be a hairball. Drawn are those that gave a name, the strongest of each feature, and all that the rest need to stay joined. */
  function linesAmong(members, centre) {
    const index = new Map(members.map((member, at) => [member.position, at]));
    const lines = new Map();
    const pieces = members.map((_, at) => at);
    const pieceOf = (at) => (pieces[at] === at ? at : (pieces[at] = pieceOf(pieces[at])));
    const add = ({ source, target, layer, note }) => {
      const [a, b] = [index.get(source), index.get(target)].sort((p, q) => p - q);
      if (!lines.has(`${a} ${b} ${layer}`)) lines.set(`${a} ${b} ${layer}`, { a, b, layer, note });
      pieces[pieceOf(a)] = pieceOf(b);
    };
    const inside = (feature) => feature.edges.filter(({ source, target }) => index.has(source) && index.has(target));
    for (const feature of members) {
      const [taken, step] = [{ mass: LINES_A_LAYER }, derivation(feature)];
      for (const edge of inside(feature)) { // the strongest come first
        taken[edge.layer] = (taken[edge.layer] ?? 0) + 1;
        if (feature === centre || taken[edge.layer] <= LINES_A_LAYER || otherEnd(edge, feature).position === step?.parent) add(edge);
      }
      for (const layer of index.has(step?.parent) ? step.layers?.split("+") ?? [] : []) add({ source: step.parent, target: feature.position, layer });
    }
    for (const edge of members.flatMap(inside)) if (pieceOf(index.get(edge.source)) !== pieceOf(index.get(edge.target))) add(edge);
    return [...lines.values()];
  }

  const colourOf = (feature) => (byId("network-colour").value === "level" ? LEVELS[feature.level][0] : KINDS[feature.kind]);
  const meaningOf = (feature) => (byId("network-colour").value === "level" ? `level ${feature.level}` : feature.kind);
  const dotOf = (box) => ({ x: box.x, y: box.y - box.height / 2 + RADIUS + 4 });

  function node(box) {
    const { feature, lines, isSideIon } = box;
    const { x, y } = dotOf(box);
    const mark = { class: "mark", fill: colourOf(feature), stroke: "#fff", "stroke-width": 1.5 };
    const texts = (more) => lines.map((text, at) => label(x, y + RADIUS + TEXT + at * LINE_HEIGHT, text, more));
    const made = shape("g", { class: "node", "data-position": feature.position },
      tooltip(`${titleOf(feature)} · feature ${feature.feature_id} · m/z ${feature.mz.toFixed(4)}`),
      shape("rect", { x: x - box.width / 2 + 4, y: y + RADIUS + 1, width: box.width - 8, height: lines.length * LINE_HEIGHT + 1, rx: 4, fill: "#fff", "fill-opacity": 0.82 }),
      feature.hops === 0 ? shape("path", { d: `M${x} ${y - 10}l10 10l-10 10l-10 -10z`, ...mark }) : shape("circle", { cx: x, cy: y, r: isSideIon ? 4.5 : RADIUS, ...mark }),
      texts({ "font-size": isSideIon ? TEXT - 1 : TEXT, fill: isSideIon || feature.isGuess ? QUIET : INK }),
    );
    made.onclick = () => select(feature);
    return made;
  }

  function edge({ a, b, layer, note }, boxes) {
    const [from, to] = [dotOf(boxes[a]), dotOf(boxes[b])];
    // Each layer bends its own way, so that a pair joined by three shows three lines.
    const bend = { mass: 0.1, homologous: -0.1, correlation: 0.2 }[layer] ?? 0;
    const d = `M${from.x} ${from.y}Q${(from.x + to.x) / 2 - bend * (to.y - from.y)} ${(from.y + to.y) / 2 + bend * (to.x - from.x)} ${to.x} ${to.y}`;
    return shape("path", { d, fill: "none", stroke: LAYERS[layer] ?? QUIET, "stroke-width": 1.5, "stroke-opacity": 0.8 }, tooltip(note == null ? layer : `${layer}: ${note}`));
  }

  function paint() {
    const { boxes, lines, width, height } = picture;
    const colours = [...new Map(boxes.map(({ feature }) => [meaningOf(feature), colourOf(feature)]))].sort();
    const layers = Object.keys(LAYERS).filter((layer) => lines.some((one) => one.layer === layer));
    const svg = canvas(width, height, "Network");
    svg.append(
      shape("g", {}, lines.filter(({ layer }) => !hiddenLayers.has(layer)).map((one) => edge(one, boxes))),
      shape("g", {}, boxes.map(node)),
      shape("g", { class: "on-paper", display: "none" }, legend(6, height - 18, colours), legend(6, height - 5, layers.map((layer) => [`${layer} edge`, LAYERS[layer]]))),
    );
    byId("network").replaceChildren(svg);
    const toggle = (layer) => {
      const onchange = () => paint(hiddenLayers.delete(layer) || hiddenLayers.add(layer));
      return element("label", {}, element("input", { type: "checkbox", checked: !hiddenLayers.has(layer), onchange }), swatch("stroke", LAYERS[layer]), layer);
    };
    byId("legend").replaceChildren(...colours.map(([name, colour]) => element("span", {}, swatch("dot", colour), name)), "◆ seed", ...layers.map(toggle));
    zoomTo(picture.scale);
    markSelected();
  }

  const fitting = () => Math.min((byId("network").offsetWidth - 4) / picture.width, (byId("network").offsetHeight - 4) / picture.height, 1.15);

  function zoomTo(scale) {
    const [frame, svg] = [byId("network"), byId("network").querySelector("svg")];
    if (!svg) return;
    const middle = [(frame.scrollLeft + frame.clientWidth / 2) / frame.scrollWidth, (frame.scrollTop + frame.clientHeight / 2) / frame.scrollHeight];
    picture.scale = scale;
    svg.setAttribute("width", picture.width * scale);
    svg.setAttribute("height", picture.height * scale);
    frame.scrollTo(middle[0] * frame.scrollWidth - frame.clientWidth / 2, middle[1] * frame.scrollHeight - frame.clientHeight / 2);
  }

  function markSelected() {
    for (const one of byId("network").querySelectorAll(".node")) one.classList.toggle("selected", Number(one.dataset.position) === state.selected.position);
    byId("network").querySelector(".selected")?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  function draw() {
    const feature = state.selected;
    const family = byId("network-view").value === "family" && familyOf(feature);
    const subject = family || feature;
    if (picture?.subject === subject) return markSelected();
    const near = [feature, features[derivation(feature)?.parent], ...feature.ions, ...feature.edges.map((one) => otherEnd(one, feature))];
    const members = family ? family.members : [...new Set(near.filter(Boolean))];
    const boxes = members.map((member) => boxOf(member, members));
    const lines = linesAmong(members, !family && feature);
    layOut(boxes, lines.map(({ a, b }) => [a, b]), { width: byId("network").offsetWidth, height: byId("network").offsetHeight });
    const [left, right] = extent(boxes.flatMap((box) => [box.x - box.width / 2, box.x + box.width / 2]), 0);
    const [top, bottom] = extent(boxes.flatMap((box) => [box.y - box.height / 2, box.y + box.height / 2]), 0);
    const width = Math.max(Math.ceil(right - left) + 8, 480);
    for (const box of boxes) Object.assign(box, { x: box.x + (width - left - right) / 2, y: box.y - top + 4 });
    picture = { subject, boxes, lines, width, height: Math.ceil(bottom - top) + 32 };
    picture.scale = Math.max(fitting(), SMALLEST_READABLE); // a larger picture scrolls, so that its names stay readable
    byId("network-note").textContent = members.length > 1 ? plural(members.length, "feature") : "This feature has no edges.";
    paint();
  }

  function show() {
    if (state.view !== "network" || !state.selected) return;
    shown ??= (families ??= listFamilies()).filter((family) => family.members.some(search.finds));
    showList(shown, familyOf(state.selected));
    draw();
  }

  /** Opens on the selected feature's family, or on the first where that has none worth seeing. */
  function resume() {
    show();
    if (!(familyOf(state.selected)?.size > 1 && search.finds(state.selected))) select(shown[0]?.members.find(search.finds));
  }

  function start() {
    showList = pagedList(byId("families"), byId("family-pager"), familyRow);
    listen("view select", show);
    listen("filter", () => {
      shown = undefined;
      if (state.view === "network") resume();
    });
    byId("network-view").onchange = draw;
    byId("network-colour").onchange = paint;
    byId("network-fit").onclick = () => zoomTo(fitting());
    byId("network-in").onclick = () => zoomTo(picture.scale * 1.25);
    byId("network-out").onclick = () => zoomTo(picture.scale / 1.25);
    byId("network").onpointermove = (event) => {
      if (event.buttons === 1 && event.pointerType === "mouse") byId("network").scrollBy(-event.movementX, -event.movementY);
    };
    byId("network-save").append(saveButton(byId("network"), () => (picture.subject.members ? `family-${picture.subject.number}` : `${picture.subject.feature_id}-neighbours`)));
  }

  return { start, resume, step: (by) => select(shown[shown.indexOf(familyOf(state.selected)) + by]?.members[0]) };
})();
