// Places the boxes of a network so that near ones are joined, and none covers another.

const layOut = (() => {
  const PASSES = 25;
  const ROOM = 1.9; // the drawing's area over that of its boxes

  /** How many lines lie between each two boxes. */
  function distancesOf(boxes, pairs) {
    const around = boxes.map(() => []);
    for (const [a, b] of pairs) {
      around[a].push(b);
      around[b].push(a);
    }
    return boxes.map((_, from) => {
      const steps = new Array(boxes.length).fill(0);
      const reached = [from];
      for (const at of reached) {
        for (const next of around[at]) {
          if (next === from || steps[next]) continue;
          steps[next] = steps[at] + 1;
          reached.push(next);
        }
      }
      return steps.map((value) => value || steps[reached.at(-1)] + 1);
    });
  }

  /** Pair by pair, each is moved towards its distance in the network, less at every pass. */
  function relax(boxes, distances) {
    let seed = 1;
    const random = () => (seed = (seed * 16807) % 2147483647) / 2147483647; // the same picture every time
    for (const box of boxes) Object.assign(box, { x: random(), y: random() });
    const pairs = boxes.flatMap((_, a) => boxes.slice(0, a).map((__, b) => [a, b, random()])).sort((p, q) => p[2] - q[2]);
    const first = Math.max(...distances[0]) ** 2 * 4;
    for (let pass = 0; pass < PASSES; pass++) {
      const pull = first * (0.05 / first) ** (pass / (PASSES - 1));
      for (const [a, b] of pairs) {
        const [one, other, wanted] = [boxes[a], boxes[b], distances[a][b]];
        const [dx, dy] = [one.x - other.x, one.y - other.y];
        const length = Math.sqrt(dx * dx + dy * dy) || 1e-6;
        const move = (Math.min(pull / (wanted * wanted), 1) * (length - wanted)) / (2 * length);
        one.x -= move * dx;
        one.y -= move * dy;
        other.x += move * dx;
        other.y += move * dy;
      }
    }
  }

  /** Turns the long axis level, and stretches the whole to the frame's shape and the boxes' area. */
  function stretch(boxes, frame) {
    const mean = (value) => boxes.reduce((sum, box) => sum + value(box), 0) / boxes.length;
    const [mx, my] = [mean((box) => box.x), mean((box) => box.y)];
    const angle = Math.atan2(2 * mean(({ x, y }) => (x - mx) * (y - my)), mean(({ x, y }) => (x - mx) ** 2 - (y - my) ** 2)) / 2;
    for (const box of boxes) {
      const [x, y] = [box.x - mx, box.y - my];
      [box.x, box.y] = [x * Math.cos(angle) + y * Math.sin(angle), y * Math.cos(angle) - x * Math.sin(angle)];
    }
    const needed = mean((box) => box.width * box.height) * boxes.length * ROOM;
    // A small network is spread out, as far as the frame allows.
    const area = Math.max(needed, Math.min(needed * 2, (frame.width - 150) * (frame.height - 90)));
    const width = Math.sqrt((area * frame.width) / frame.height);
    const [[left, right], [top, bottom]] = ["x", "y"].map((axis) => extent(boxes.map((box) => box[axis]), 0));
    for (const box of boxes) {
      box.x = ((box.x - (left + right) / 2) * width) / (right - left);
      box.y = ((box.y - (top + bottom) / 2) * (area / width)) / Math.max(bottom - top, (right - left) / 3);
    }
  }

  /** From the middle outwards, each box takes the nearest free place on a spiral around its own. */
  function separate(boxes) {
    const placed = [];
    for (const box of [...boxes].sort((a, b) => Math.hypot(a.x, a.y) - Math.hypot(b.x, b.y))) {
      const { x, y } = box;
      const covers = (other) => 2 * Math.abs(box.x - other.x) < box.width + other.width && 2 * Math.abs(box.y - other.y) < box.height + other.height;
      for (let step = 1; placed.some(covers); step++) {
        box.x = x + 6 * Math.sqrt(step) * Math.cos(step * 2.4);
        box.y = y + 5 * Math.sqrt(step) * Math.sin(step * 2.4);
      }
      placed.push(box);
    }
  }

  /** Gives each box, which has a width and a height, the x and y of its middle. Pairs hold indexes of boxes. */
  return function layOut(boxes, pairs, frame) {
    relax(boxes, distancesOf(boxes, pairs));
    stretch(boxes, frame);
    separate(boxes);
  };
})();
