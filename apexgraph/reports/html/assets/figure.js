// Figures are plain SVG, styled by attributes, so that a saved one looks the same in any program.

const INK = "#1d2430";
const QUIET = "#5d6878";
const FONT = "Arial, Helvetica, sans-serif";

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value != null) made.setAttribute(name, typeof value === "number" ? +value.toFixed(2) : value);
  }
  made.append(...present(children));
  return made;
}

const label = (x, y, text, more = {}) => shape("text", { x, y, "text-anchor": "middle", ...more }, text);
const line = (x1, y1, x2, y2, stroke, more = {}) => shape("line", { x1, y1, x2, y2, stroke, ...more });
const tooltip = (text) => shape("title", {}, text);

function canvas(width, height, description) {
  const style = { "font-family": FONT, "font-size": 11, fill: INK, role: "img", "aria-label": description };
  return shape("svg", { width, height, viewBox: `0 0 ${width} ${height}`, ...style });
}

const ruler = document.createElement("canvas").getContext("2d");
function textWidth(text, size) {
  ruler.font = `${size}px ${FONT}`;
  return ruler.measureText(text).width;
}

/** Round values that lie within a range. */
function ticks(low, high, wanted) {
  const rough = (high - low) / Math.max(wanted, 1);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough * 0.8);
  const values = [];
  for (let at = Math.ceil(low / step); at * step <= high; at++) values.push(+(at * step).toPrecision(10));
  return values;
}

function extent(values, margin = 0.04) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) [low, high] = [Math.min(low, value), Math.max(high, value)];
  const pad = high - low > 1e-4 ? (high - low) * margin : 1; // a lone point, or a level line, needs a range too
  return [low - pad, high + pad];
}

/** A frame with two axes. Each has a `range` and a `title`, and may have its own `ticks` and their `text`. */
function chart(width, height, description, across, up, margins = {}) {
  const { left = 48, right = 8, top = 8, bottom = 34 } = margins;
  const scale = ([low, high], from, to) => Object.assign(
    (value) => from + ((value - low) / (high - low)) * (to - from),
    { back: (pixel) => low + ((pixel - from) / (to - from)) * (high - low) },
  );
  const [x, y] = [scale(across.range, left, width - right), scale(up.range, height - bottom, top)];
  const svg = canvas(width, height, description);
  const [floor, middle] = [height - bottom, (top + height - bottom) / 2];
  svg.append(shape("g", { fill: QUIET, "font-size": 10.5 },
    (up.ticks ?? ticks(...up.range, (floor - top) / 32)).map((value) => [
      line(left, y(value), width - right, y(value), value === 0 ? "#b4bcc8" : "#edf0f4"),
      label(left - 5, y(value) + 3.5, (up.text ?? String)(value), { "text-anchor": "end" }),
    ]),
    (across.ticks ?? ticks(...across.range, (width - left) / 70)).map((value) => [
      line(x(value), floor, x(value), floor + 3, "#b4bcc8"),
      label(x(value), floor + 14, (across.text ?? String)(value)),
    ]),
    line(left, floor, width - right, floor, "#b4bcc8"),
    across.title && label((left + width - right) / 2, height - 4, across.title),
    up.title && label(10, middle, up.title, { transform: `rotate(-90 10 ${middle})` }),
  ));
  return { svg, x, y, left, top, floor, end: width - right };
}

/** A row of colours and their meanings, inside the figure. */
function legend(x, y, entries) {
  return shape("g", { "font-size": 10.5, fill: QUIET }, entries.map(([name, colour]) => {
    const parts = [shape("circle", { cx: x + 4, cy: y - 3.5, r: 3.5, fill: colour }), shape("text", { x: x + 11, y }, name)];
    x += 22 + textWidth(name, 10.5);
    return parts;
  }));
}

function pointerIn(svg, event) {
  return new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
}

/** Dragging calls `zoom` with the ranges dragged over, and a double click calls it with none. */
function zoomOnDrag({ svg, x, y, top, floor }, zoom, bothAxes = true) {
  let start, box;
  svg.addEventListener("pointerdown", (event) => (start = event.button === 0 && pointerIn(svg, event)));
  svg.addEventListener("pointermove", (event) => {
    const now = pointerIn(svg, event);
    if (!start || !event.buttons || (!box && Math.abs(now.x - start.x) < 6)) return;
    svg.setPointerCapture(event.pointerId);
    const [from, to] = bothAxes ? [start.y, now.y] : [top, floor];
    const size = { width: Math.abs(now.x - start.x), height: Math.abs(to - from) };
    box?.remove();
    box = svg.appendChild(shape("rect", { x: Math.min(start.x, now.x), y: Math.min(from, to), ...size, fill: "#1f5fbf22" }));
  });
  svg.onpointerup = (event) => {
    const [from, now] = [start, pointerIn(svg, event)];
    const range = (scale, a, b) => [scale.back(a), scale.back(b)].sort((p, q) => p - q);
    const isDragged = box && Math.abs(now.x - from.x) > 2 && (!bothAxes || Math.abs(now.y - from.y) > 2);
    box?.remove();
    start = box = undefined;
    if (isDragged) zoom(range(x, from.x, now.x), range(y, from.y, now.y));
  };
  svg.ondblclick = () => zoom();
}

/** Saves the figure that `container` holds at the time of the click. */
function saveButton(container, name) {
  function onclick() {
    const copy = container.querySelector("svg")?.cloneNode(true);
    if (!copy) return;
    const [, , width, height] = copy.getAttribute("viewBox").split(" ");
    copy.setAttribute("width", width);
    copy.setAttribute("height", height);
    copy.querySelectorAll(".on-screen").forEach((part) => part.remove());
    copy.querySelectorAll(".on-paper").forEach((part) => part.removeAttribute("display"));
    // XML cannot hold control characters, which a name may have.
    const text = new XMLSerializer().serializeToString(copy).replace(/[\0-\x08\x0b\x0c\x0e-\x1f]/g, " ");
    saveFile(`${study.name}-${typeof name === "function" ? name() : name}.svg`, "image/svg+xml", text);
  }
  return element("button", { className: "link save", title: "Save this figure", onclick }, "Save SVG");
}
