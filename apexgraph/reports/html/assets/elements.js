// Small parts of the page. Text reaches it only as text nodes.

const fixed = (value, digits) => (value == null ? "" : value.toFixed(digits).replace(/^-(?=[0.]+$)/, ""));
const count = (number) => number.toLocaleString("en");
const plural = (number, noun) => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;
const scientific = (value) => (value == null ? "" : value >= 1e4 ? value.toExponential(1).replace("e+", "e") : `${+value.toPrecision(3)}`);
/** For SVG and other places without markup. */
const subscripted = (formula) => formula.replace(/(?<=[A-Za-z)\]])\d+/g, (digits) => [...digits].map((digit) => "₀₁₂₃₄₅₆₇₈₉"[digit]).join(""));

/** The name, or else the formula, or else the m/z. A guess ends in a question mark. */
function titleOf(feature) {
  const answer = nameOf(feature) || (feature.formula && subscripted(feature.formula));
  return answer ? answer + (feature.isGuess ? "?" : "") : `m/z ${feature.mz.toFixed(4)}`;
}

/** Children may be elements, text or lists of them; null and false are left out. */
const present = (children) => children.flat(Infinity).filter((child) => child != null && child !== false);

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...present(children));
  return made;
}

const quiet = (...parts) => element("p", { className: "quiet" }, parts);
const empty = (text) => element("p", { className: "empty" }, text);
const unbroken = (...parts) => element("span", { className: "unbroken" }, parts);
const joined = (parts) => parts.filter(Boolean).flatMap((part, at) => (at ? [" · ", part] : [part]));

function swatch(className, colour) {
  const made = element("span", { className });
  made.style.background = colour;
  return made;
}

const levelDot = (feature) => Object.assign(swatch("dot", LEVELS[feature.level][0]), { title: `level ${feature.level}` });

function formulaText(formula) {
  const parts = (formula ?? "").split(/(\[\d+)|(\d+)/);
  return unbroken(parts.map((part, at) => (at % 3 === 2 && part ? element("sub", {}, part) : part)));
}

function chanceChip(chance, title = "The chance that this is right") {
  if (chance == null) return null;
  const grade = chance >= 0.9 ? "sure" : chance >= study.likely ? "likely" : "";
  // Rounding must not make a certainty.
  return element("span", { className: `chance ${grade}`, title }, fixed(chance < 1 ? Math.min(chance, 0.99) : 1, 2));
}

const flagChip = (flag) => element("span", { className: DOUBTS.has(flag) ? "chip doubt" : "chip", title: study.flags[flag] ?? "" }, flag);

function featureLink(feature, text = titleOf(feature)) {
  return element("button", { className: "link", title: `feature ${feature.feature_id}`, onclick: () => select(feature) }, text);
}

/** A table, or nothing if there are no rows. Headings that end in # are of numbers. */
function grid(headings, rows) {
  if (!rows.length) return null;
  const cell = (tag, content, at) => element(tag, { className: headings[at].endsWith("#") ? "number" : "" }, content);
  const head = element("tr", {}, headings.map((heading, at) => cell("th", heading.replace("#", ""), at)));
  return element("table", {}, head, rows.map((row) => element("tr", {}, row.map((one, at) => cell("td", one, at)))));
}

/** Keeps only one page of a long list in the document. `show` turns to the page of the item that is marked. */
function pagedList(body, pager, rowOf) {
  const PAGE_ROWS = 50;
  let [items, marked, page] = [[], undefined, 0];
  const note = element("span", { className: "quiet", ariaLive: "polite" });
  const turner = (text, ariaLabel, step) => element("button", { ariaLabel, onclick: () => turnTo(page + step) }, text);
  const [previous, next] = [turner("‹", "Previous page", -1), turner("›", "Next page", 1)];
  pager.append(note, previous, next);

  function turnTo(number) {
    const [first, end] = [number * PAGE_ROWS, Math.min((number + 1) * PAGE_ROWS, items.length)];
    const rows = items.slice(first, end).map(rowOf);
    const row = rows[items.indexOf(marked) - first];
    row?.classList.add("selected");
    body.replaceChildren(...rows);
    const frame = body.closest(".scrolls");
    if (number !== page) frame.scrollTop = 0;
    // On a narrow screen, scrollIntoView would move the whole page too.
    if (row) frame.scrollTop = Math.max(Math.min(frame.scrollTop, row.offsetTop - 40), row.offsetTop + row.offsetHeight + 40 - frame.clientHeight);
    page = number;
    note.textContent = end ? `${count(first + 1)}–${count(end)} of ${count(items.length)}` : "Nothing matches";
    previous.disabled = !page;
    next.disabled = end === items.length;
  }

  return function show(all, item) {
    const at = all.indexOf(item);
    const stay = all === items ? page : 0;
    [items, marked] = [all, item];
    turnTo(at < 0 ? stay : Math.floor(at / PAGE_ROWS));
  };
}

function saveFile(name, type, text) {
  const href = URL.createObjectURL(new Blob([text], { type }));
  element("a", { href, download: fileName(name) }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const fileName = (name) => name.replace(/[^\p{L}\p{N}._]+/gu, "-").replace(/^[-.]+/, "").slice(-100);
