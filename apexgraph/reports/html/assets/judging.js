// Giving a verdict: by a button, by its key, or in the form for a correction.

const judging = (() => {
  const given = [];
  const hasAnswer = (feature) => nameOf(feature) || feature.formula;
  const plainName = (feature) => {
    const name = nameOf(feature) ?? "";
    return name.startsWith(study.possibly) ? name.slice(study.possibly.length) : name;
  };
  const ACTIONS = [
    { key: "c", text: "Confirm", className: "confirm", applies: hasAnswer, act: (feature) => confirm(feature, "") },
    { key: "s", text: "Confirm by standard", className: "confirm", applies: (feature) => feature.identity, act: (feature) => confirm(feature, "yes") },
    { key: "r", text: "Reject name", className: "reject", applies: nameOf, act: (feature) => give(feature, { verdict: "reject", name: nameOf(feature) }) },
    { key: "f", text: "Reject formula", className: "reject", applies: (feature) => feature.formula, act: (feature) => give(feature, { verdict: "reject", formula: feature.formula }) },
    { key: "e", text: "Correct…", applies: () => true, act: openForm },
    { key: "w", text: "Withdraw stored verdict", applies: (feature) => curationsOf(feature).some((claim) => claim.status !== "superseded"), act: (feature) => give(feature, { verdict: "withdraw" }) },
  ];

  function give(feature, verdict) {
    given.push([feature, verdicts.of(feature)]);
    verdicts.set(feature, verdict);
    if (state.view === "review") review.step(1, true);
  }

  function confirm(feature, standard) {
    // Of "possibly A or B", the reader must say which.
    if (nameOf(feature)?.startsWith(study.possibly) && nameOf(feature).includes(study.either)) return openForm(feature);
    const { formula, adduct } = feature;
    give(feature, { verdict: "confirm", name: plainName(feature), formula, adduct: formula && adduct, standard });
  }

  /** The graph finds a candidate, with its class, by its name. Only two of one name need the structure. */
  function take(feature, { name, formula, adduct, smiles }) {
    const isUnique = feature.structures.filter((one) => one.name?.toLowerCase() === name?.toLowerCase()).length === 1;
    if (!feature.formula && feature.identity) name ??= feature.identity; // a name that lacked a formula keeps its place
    give(feature, { verdict: "correct", name, formula, adduct, smiles: isUnique ? "" : smiles });
  }

  /** Takes back the last verdict, or after a reload that of the feature shown. */
  function undo() {
    const [feature, before] = given.pop() ?? [state.selected];
    verdicts.set(feature, before);
    select(feature);
  }

  /** A typing slip should show now, and not when the whole sheet is refused. */
  function describeFit(feature, formula, adduct) {
    const own = Object.keys(study.adducts).filter((name) => study.adducts[name].charge > 0 === (feature.polarity === "positive"));
    const fits = (adduct ? [adduct] : own).map((name) => [name, ions.errorPpm(formula, name, feature.mz)]).filter(([, ppm]) => !isNaN(ppm));
    const [name, ppm] = fits.sort((a, b) => Math.abs(a[1]) - Math.abs(b[1]))[0] ?? [];
    if (!name) return "";
    return Math.abs(ppm) < 1000 ? `As ${name}, it is ${fixed(ppm, 1)} ppm from m/z ${feature.mz.toFixed(4)}.` : `This does not fit m/z ${feature.mz.toFixed(4)}.`;
  }

  function openForm(feature) {
    const form = byId("correction").querySelector("form");
    const fields = form.elements;
    const pending = verdicts.of(feature);
    const { name, ...shown } = ["confirm", "correct"].includes(pending?.verdict) ? pending : { ...feature, name: plainName(feature), smiles: "" };
    for (const field of ["formula", "adduct", "smiles", "note"]) fields[field].value = shown[field] ?? "";
    fields.compound.value = name ?? "";
    fields.standard.checked = Boolean(shown.standard);
    const typed = (field) => fields[field].value.trim();
    form.oninput = () => {
      fields.compound.setCustomValidity(typed("compound") || typed("formula") ? "" : "Give a name, a formula or both.");
      byId("correction-fit").textContent = describeFit(feature, typed("formula"), typed("adduct"));
    };
    form.oninput();
    form.onsubmit = () => give(feature, {
      verdict: "correct", name: typed("compound"), formula: typed("formula"), adduct: typed("adduct"),
      smiles: typed("smiles"), note: typed("note"), standard: fields.standard.checked ? "yes" : "",
    });
    byId("correction").showModal();
    fields.compound.select();
  }

  function buttons(feature) {
    const pending = verdicts.of(feature);
    const button = (key, text, className, onclick) => element("button", { className, onclick }, element("kbd", {}, key), text);
    return [
      element("div", { className: "bar judging" },
        ACTIONS.filter(({ applies }) => applies(feature)).map(({ key, text, className = "", act }) => button(key, text, className, () => act(feature))),
        element("span", { className: "quiet keys" }, element("kbd", {}, "u"), "undo ", element("kbd", {}, "↓"), "skip"),
      ),
      pending && element("p", { className: "pending" },
        verdicts.mark(feature), " ", joined([pending.name, pending.formula && formulaText(pending.formula), pending.standard && "by a standard", pending.note]),
        " ", element("button", { className: "link", onclick: () => verdicts.set(feature) }, "Take back"),
      ),
    ];
  }

  /** Whether the key was one of the review's. */
  function press(key) {
    const feature = state.selected;
    const rival = /^[1-9]$/.test(key) && rivalsOf(feature)[key - 1];
    // Where there is no name, rejecting the answer means its formula.
    const action = ACTIONS.find((one) => one.key === (key === "r" && !nameOf(feature) ? "f" : key) && one.applies(feature));
    if (rival) take(feature, rival);
    else if (action) action.act(feature);
    else if (key === "u") undo();
    else return false;
    return true;
  }

  function start() {
    byId("adducts").append(...Object.keys(study.adducts).map((name) => new Option(name)));
    byId("correction-cancel").onclick = () => byId("correction").close();
  }

  return { start, buttons, take, press };
})();
