// The tabs, the keys and the address. A view is drawn only while it is open.

(() => {
  const VIEWS = { compounds: featureTable, features: featureTable, review, network: networkView };
  const tabs = [...document.querySelectorAll('[role="tab"]')];

  // The address holds the selected feature's id, so that a link can point at one. A reload keeps the view too.
  const hashOf = (feature) => `#${encodeURIComponent(feature.feature_id)}`;
  const linked = () => location.hash && features.find((feature) => hashOf(feature) === location.hash);
  function remember() {
    try {
      history.replaceState({ view: state.view }, "", state.selected && hashOf(state.selected));
    } catch {
      // Safari refuses many changes in a short time, as when a key is held down.
    }
  }

  function open(view) {
    state.view = document.body.dataset.view = view;
    for (const tab of tabs) tab.ariaSelected = tab.dataset.view === view;
    for (const section of document.querySelectorAll("[data-views]")) section.hidden = !section.dataset.views.split(" ").includes(view);
    announce("view");
  }

  function onKey(event) {
    if (event.key === "Enter" && event.target.matches("#search, #who")) event.target.blur(); // hands the keys back to the page
    const isTyping = event.target.closest("input, select, dialog") || document.querySelector("dialog[open]");
    if (isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
    const key = event.key.toLowerCase();
    const by = { arrowdown: 1, j: 1, arrowup: -1, k: -1 }[key];
    if (by && state.view in VIEWS) VIEWS[state.view].step(by);
    else if (key === "/") byId("search").focus();
    // A key that is held down must not pass verdicts on cases that nobody saw.
    else if (state.view !== "review" || event.repeat || !judging.press(key)) return;
    event.preventDefault();
  }

  for (const part of [verdicts, search, judging, featureTable, review, networkView, studyPlots, card]) part.start();
  for (const tab of tabs) {
    tab.onclick = () => {
      open(tab.dataset.view);
      VIEWS[state.view]?.resume?.();
    };
  }
  for (const button of document.querySelectorAll(".dismiss")) button.onclick = () => button.parentNode.remove();
  byId("filter").addEventListener("change", (event) => event.target.blur());
  addEventListener("keydown", onKey);
  addEventListener("resize", () => announce("resize"));
  addEventListener("hashchange", () => select(linked()));

  state.selected = linked() || compounds.reduce((best, one) => (bestFirst(one, best) < 0 ? one : best));
  open(history.state?.view ?? "compounds");
  listen("select view", remember);
  requestAnimationFrame(() => setTimeout(() => (document.body.dataset.readyMs = Math.round(performance.now()))));
})();
