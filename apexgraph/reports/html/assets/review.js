// The queue of compounds to review, those on which a verdict is worth most first.

const review = (() => {
  let queue, shown, showList;

  /** What a verdict is worth: the doubt that it ends, times what is at stake. And why, in words. */
  function worth(feature, followers, loudness) {
    const chance = feature.chance ?? 0.5;
    const isDisputed = ["disagreement", "polarity_conflict", "conflict", "ambiguous"].some((flag) => feature.flags.includes(flag));
    const factors = [
      [chance * (1.02 - chance)],
      [0.2 + loudness ** 2, loudness >= 0.9 && "intense"],
      [feature.identity ? 1 : feature.name ? 0.4 : 0.08],
      [feature.ions.some((ion) => ion.hasSpectrum) ? 1 : 0.3],
      [1 + Math.sqrt(followers) / 2, followers > 0 && `${plural(followers, "name")} from it`],
      isChanged(feature) ? [3, "changed between groups"] : [1],
      isDisputed ? [1.3, "disputed"] : [1],
      feature.flags.includes("blank") ? [0.1, "as high in the blanks"] : [1],
      feature.flags.includes("confirmed") ? [0] : [1],
    ];
    return { value: factors.reduce((product, [factor]) => product * factor, 1), why: factors.map(([, why]) => why).filter(Boolean) };
  }

  function makeQueue() {
    const followers = new Map();
    for (const { seed_id, hops, name } of features) if (hops > 0 && name) followers.set(seed_id, (followers.get(seed_id) ?? 0) + 1);
    const cases = compounds.filter((one) => nameOf(one) || one.formula || curationsOf(one).length);
    const isMeasured = cases.some((one) => one.intensity);
    cases.sort((a, b) => a.ions[0].intensity - b.ions[0].intensity);
    cases.forEach((one, rank) => (one.worth = worth(one, followers.get(one.feature_id) ?? 0, isMeasured ? rank / cases.length : 0.5)));
    return cases.sort((a, b) => b.worth.value - a.worth.value || a.position - b.position);
  }

  const row = (feature) => element("button", { onclick: () => select(feature) },
    verdicts.mark(feature) ?? chanceChip(feature.chance), titleOf(feature),
    element("span", { className: "quiet" }, joined([`m/z ${fixed(feature.mz, 4)}`, ...feature.worth.why])),
  );

  const isJudged = (feature) => verdicts.of(feature) || feature.flags.includes("confirmed");

  function show() {
    if (state.view !== "review") return;
    shown ??= (queue ??= makeQueue()).filter(search.findsCompound);
    showList(shown, state.selected?.best);
    byId("review-progress").textContent = `${count(shown.filter(isJudged).length)} done`;
  }

  /** To the next case or the one before; after a verdict, past those that have one. */
  function step(by, pastJudged = false) {
    let at = shown.indexOf(state.selected?.best) + by;
    while (pastJudged && shown[at] && isJudged(shown[at])) at += by;
    select(shown[at]);
  }

  /** Where the reader left off. */
  function resume() {
    show();
    select(shown.find((one) => !isJudged(one)) ?? shown[0]);
  }

  function start() {
    showList = pagedList(byId("queue"), byId("queue-pager"), row);
    listen("view select verdict", show);
    listen("filter", () => {
      shown = undefined;
      if (state.view === "review") resume();
    });
  }

  return { start, step, resume };
})();
