// A skeletal formula, from the coordinates that RDKit gave. It shows no stereocentres: an identity is a skeleton.

const drawStructure = (() => {
  const BOND = 20; // the length of a bond in the coordinates
  const COLOURS = { N: "#1f5fbf", O: "#d1302a", S: "#a8820a", P: "#d9730d", F: "#1e9150", Cl: "#1e9150", Br: "#96421f", I: "#7d2fa8" };
  const drawings = lazyData("drawings");

  /** The atoms of the smallest ring through a bond, or none. */
  function ringOf(first, second) {
    const before = new Map([[first, null]]);
    for (const atom of before.keys()) {
      for (const next of atom.neighbours) {
        if (!before.has(next) && !(atom === first && next === second)) before.set(next, atom);
      }
      if (before.has(second)) break;
    }
    const ring = [];
    for (let atom = before.has(second) && second; atom; atom = before.get(atom)) ring.push(atom);
    return ring.length <= 8 ? ring : [];
  }

  /** On which side the second line of a double bond lies: 1 or -1, or 0 for a centred pair. */
  function sideOf(a, b) {
    const ring = ringOf(a, b);
    if (!ring.length && (a.neighbours.length === 1 || b.neighbours.length === 1)) return 0;
    const around = ring.length ? ring : [...a.neighbours, ...b.neighbours];
    const turn = around.reduce((sum, { x, y }) => sum + Math.sign((b.x - a.x) * (y - a.y) - (b.y - a.y) * (x - a.x)), 0);
    return turn < 0 ? -1 : 1;
  }

  function bondPath(a, b, order, gap) {
    const length = Math.hypot(b.x - a.x, b.y - a.y) || 1;
    const [dx, dy] = [(b.x - a.x) / length, (b.y - a.y) / length];
    const stroke = (offset, trim = 0) => {
      const at = (along) => `${(a.x + dx * along - dy * offset).toFixed(1)} ${(a.y + dy * along + dx * offset).toFixed(1)}`;
      return `M${at(a.symbol ? gap : trim)}L${at(length - (b.symbol ? gap : trim))}`;
    };
    if (order === 3) return stroke(0) + stroke(3) + stroke(-3);
    if (order !== 2) return stroke(0);
    const side = sideOf(a, b);
    return side ? stroke(0) + stroke(3.6 * side, 2.6) : stroke(1.7) + stroke(-1.7);
  }

  /** The symbol sits on the atom, and its hydrogens go where no bond is. */
  function atomLabel({ x, y, symbol, hydrogens, charge, isotope, neighbours }, size) {
    const [dx, dy] = ["x", "y"].map((axis) => neighbours.reduce((sum, other) => sum + other[axis] - { x, y }[axis], 0));
    const own = [...String(isotope || "")].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit]).join("") + symbol;
    const extra = hydrogens ? subscripted(`H${hydrogens > 1 ? hydrogens : ""}`) : "";
    const [half, base] = [textWidth(own, size) / 2, y + size * 0.36];
    const isStacked = neighbours.length > 1 && Math.abs(dy) > Math.abs(dx);
    const isRight = extra && !isStacked && dx <= 1;
    const sign = charge ? `${Math.abs(charge) > 1 ? Math.abs(charge) : ""}${charge > 0 ? "+" : "−"}` : "";
    return shape("g", { fill: COLOURS[symbol] ?? INK },
      label(x, base, own),
      extra && (isStacked ? label(x, base + (dy > 0 ? -0.88 : 0.88) * size, extra)
        : label(x + (isRight ? half : -half), base, extra, { "text-anchor": isRight ? "start" : "end" })),
      sign && shape("text", { x: x + half + (isRight ? textWidth(extra, size) : 0), y: y - size * 0.2, "font-size": size * 0.75 }, sign),
    );
  }

  /** The figure, or null if the page has no drawing of this SMILES. */
  return function draw(smiles, width, height) {
    if (!smiles || !Object.hasOwn(drawings(), smiles)) return null;
    const [places, bonds, labels] = drawings()[smiles];
    const atoms = Array.from({ length: places.length / 2 }, (_, at) => ({ x: places[2 * at], y: -places[2 * at + 1], neighbours: [] }));
    const pairs = Array.from({ length: bonds.length / 3 }, (_, at) => [atoms[bonds[3 * at]], atoms[bonds[3 * at + 1]], bonds[3 * at + 2]]);
    for (const [a, b] of pairs) {
      a.neighbours.push(b);
      b.neighbours.push(a);
    }
    for (const [at, symbol, hydrogens, charge, isotope] of labels) Object.assign(atoms[at], { symbol, hydrogens, charge, isotope });

    const [[left, right], [top, bottom]] = ["x", "y"].map((axis) => extent(atoms.map((atom) => atom[axis]), 0));
    const scale = Math.min(width / (right - left + 2.2 * BOND), height / (bottom - top + 1.7 * BOND), 1.45);
    const size = Math.min(Math.max(11, 8 / scale), 15); // a large molecule's letters shrink less than its bonds
    const shift = `translate(${width / 2} ${height / 2}) scale(${scale}) translate(${-(left + right) / 2} ${-(top + bottom) / 2})`;
    const d = pairs.map(([a, b, order]) => bondPath(a, b, order, size * 0.54)).join("");
    const svg = canvas(width, height, smiles);
    svg.append(tooltip(smiles), shape("g", { transform: shift, "font-size": size },
      shape("path", { class: "bonds", d, fill: "none", stroke: INK, "stroke-width": Math.max(1.1, 0.8 / scale), "stroke-linecap": "round" }),
      atoms.filter((atom) => atom.symbol).map((atom) => atomLabel(atom, size)),
    ));
    return svg;
  };
})();
