// The arithmetic of formulas: the m/z of an ion, and which part of an ion a fragment may be.

const ions = (() => {
  const FRAGMENT_PPM = 10;
  const FRAGMENT_DA = 0.002;
  const MOST_PARTS = 200_000;
  const massOf = (counts) => Object.entries(counts).reduce((sum, [symbol, number]) => sum + study.masses[symbol] * number, 0);

  /** Element counts, or null for what is no plain formula. */
  function countsOf(formula) {
    const counts = {};
    const rest = formula.replace(/(\[\d+[A-Z][a-z]?\]|[A-Z][a-z]?)(\d*)/g, (whole, symbol, number) => {
      counts[symbol] = (counts[symbol] ?? 0) + Number(number || 1);
      return symbol in study.masses ? "" : whole;
    });
    return formula && !rest.trim() ? counts : null;
  }

  /** How far an m/z lies above that of this ion, in ppm; NaN if either cannot be read. */
  function errorPpm(formula, adductName, mz) {
    const [counts, adduct] = [countsOf(formula), study.adducts[adductName]];
    if (!counts || !adduct?.charge) return NaN;
    const mass = adduct.multimer * massOf(counts) + massOf(adduct.change) - adduct.charge * study.electron;
    return (mz / (mass / Math.abs(adduct.charge)) - 1) * 1e6;
  }

  function spelled(counts) {
    const first = counts.C ? ["C", "H"] : [];
    const order = [...first, ...Object.keys(counts).filter((symbol) => !first.includes(symbol)).sort()];
    return order.filter((symbol) => counts[symbol]).map((symbol) => symbol + (counts[symbol] > 1 ? counts[symbol] : "")).join("");
  }

  /** A function from a peak's m/z to the singly charged part of the feature's ion that fits it best, if one does. */
  function fragmentFinder({ formula, adduct: adductName }) {
    const [molecule, adduct] = [countsOf(formula ?? ""), study.adducts[adductName]];
    if (!molecule || !adduct) return () => undefined;
    const whole = {};
    for (const symbol of Object.keys({ ...molecule, ...adduct.change })) {
      whole[symbol] = adduct.multimer * (molecule[symbol] ?? 0) + (adduct.change[symbol] ?? 0);
    }
    const { C: carbons = 0, H: hydrogens = 0, ...others } = whole;
    if (Object.values(others).reduce((product, most) => product * (most + 1), 1) > MOST_PARTS) return () => undefined;
    let parts = [{ counts: {}, mass: -Math.sign(adduct.charge) * study.electron, bonds: 0, atoms: 0 }];
    for (const [symbol, most] of Object.entries(others)) {
      parts = parts.flatMap(({ counts, mass, bonds, atoms }) => Array.from({ length: Math.max(most, 0) + 1 }, (_, number) => ({
        counts: { ...counts, [symbol]: number },
        mass: mass + number * study.masses[symbol],
        bonds: bonds + number * ((study.valences[symbol] ?? 2) - 2),
        atoms: atoms + number,
      })));
    }
    return (mz) => {
      const tolerance = Math.max(FRAGMENT_DA, mz * FRAGMENT_PPM * 1e-6);
      let [best, least] = [undefined, Infinity];
      for (const { counts, mass, bonds, atoms } of parts) {
        const most = Math.min(carbons, Math.floor((mz + tolerance - mass) / 12));
        for (let C = most; C >= 0; C--) {
          const H = Math.round((mz - mass - 12 * C) / study.masses.H);
          const rings = 1 + (2 * C - H + bonds) / 2;
          if (H > hydrogens || rings < (counts.P ? -1.5 : -0.5)) break;
          const miss = Math.abs(mz - mass - 12 * C - H * study.masses.H) / tolerance;
          // Radicals are rarer than even-electron ions, and so are parts with few carbons or hardly any hydrogen.
          const cost = miss + (Number.isInteger(rings) ? 0.7 : 0) + (atoms > C + 4 ? 0.7 : 0) + (H < C / 3 ? 0.7 : 0);
          if (miss <= 1 && cost < least) [best, least] = [{ C, H, ...counts }, cost];
        }
      }
      return best && spelled(best) + (adduct.charge > 0 ? "+" : "-");
    };
  }

  return { errorPpm, fragmentFinder };
})();
