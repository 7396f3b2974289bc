// The reader's verdicts: kept in the browser, and downloaded as the sheet that `apexgraph curate --sheet` reads.

const verdicts = (() => {
  const COLUMNS = ["feature_id", "verdict", "name", "formula", "adduct", "note", "smiles", "who", "standard", "mz"];
  const PAST = { confirm: "confirmed", correct: "corrected", reject: "rejected", withdraw: "withdrawn" };
  const [KEY, WHO] = [`apexgraph verdicts ${study.name}`, "apexgraph who"];
  let given = new Map();
  let isKept = true;

  // Another study may have this name and these ids, but hardly the same m/z.
  const keyOf = (feature) => `${feature.feature_id} ${feature.mz}`;
  // Once the graph has taken a verdict, the feature's curations differ, and a new report no longer holds it as pending.
  const basisOf = (feature) => curationsOf(feature).map((claim) => `${claim.when} ${claim.status}`).sort().join();

  function attempt(act) {
    try {
      return act();
    } catch {
      if (isKept) byId("search").closest("nav").before(element("p", { className: "caution" },
        "This browser does not let the page keep verdicts. Download them before you close or reload it."));
      isKept = false;
    }
  }

  function load() {
    if (isKept) attempt(() => (given = new Map(JSON.parse(localStorage.getItem(KEY) ?? "[]"))));
  }

  function of(feature) {
    const verdict = given.size ? given.get(keyOf(feature)) : undefined;
    return verdict && verdict.basis === basisOf(feature) ? verdict : undefined;
  }

  /** With no verdict, takes back the feature's pending one. */
  function set(feature, verdict) {
    load(); // another tab may have added some
    if (verdict) given.set(keyOf(feature), { ...verdict, basis: basisOf(feature) });
    else given.delete(keyOf(feature));
    attempt(() => localStorage.setItem(KEY, JSON.stringify([...given])));
    announce("verdict", feature);
  }

  /** The apostrophe keeps a spreadsheet from running a cell. The reader of the sheet takes it off. */
  const cell = (value) => `"${String(value ?? "").replace(/^(?=\s*[=+\-@]|')/, "'").replaceAll('"', '""')}"`;

  function sheet() {
    const rows = features.filter(of).map((feature) => {
      const row = { who: byId("who").value.trim(), ...of(feature), feature_id: feature.feature_id, mz: feature.mz };
      return COLUMNS.map((column) => cell(row[column])).join();
    });
    return `\ufeff${[COLUMNS.join(), ...rows].join("\r\n")}\r\n`;
  }

  function download() {
    const file = fileName(`${study.name}-verdicts.csv`);
    // No one way of quoting is safe in every shell, so an unusual name is left for the reader to type.
    const name = /^\w[\w.-]*$/.test(study.name) ? study.name : /^\w[\w .-]*$/.test(study.name) ? `"${study.name}"` : "STUDY";
    saveFile(file, "text/csv", sheet());
    byId("commands").textContent = `apexgraph curate ${name} --sheet ${file}\napexgraph report --study ${name}`;
    byId("downloaded").showModal();
  }

  /** What was said here, or else what the graph already holds. */
  function mark(feature) {
    const { verdict } = of(feature) ?? {};
    if (verdict) return element("span", { className: `verdict ${verdict}`, title: "Not yet stored in the graph" }, PAST[verdict]);
    return feature.flags.includes("confirmed") ? element("span", { className: "verdict", title: "Confirmed by a person" }, "✓") : null;
  }

  function showCount() {
    const pending = features.filter(of).length;
    Object.assign(byId("download"), { hidden: !pending, textContent: `Download ${plural(pending, "verdict")}` });
  }

  function start() {
    load();
    showCount();
    listen("verdict", showCount);
    byId("download").onclick = download;
    byId("who").value = attempt(() => localStorage.getItem(WHO)) ?? "";
    byId("who").oninput = () => attempt(() => localStorage.setItem(WHO, byId("who").value));
    addEventListener("storage", (event) => {
      if (event.key !== KEY) return;
      load();
      announce("verdict");
    });
    addEventListener("beforeunload", (event) => !isKept && given.size && event.preventDefault());
  }

  return { start, of, set, mark };
})();
