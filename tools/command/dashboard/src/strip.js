/* exported statusStrips, statusStrip */
// A status for each night, as a row of bars. A year leaves no room for symbols, so height and fill tell them
// apart.

/** @param {Night[]} nights @param {(night: Night) => Status} statusOf */
function statusStrip(nights, statusOf) {
  const statuses = nights.map(statusOf);
  const bars = nights.map((night, at) =>
    el("i", { class: statuses[at], title: `${showTime(night.started)}: ${STATUSES[statuses[at]].word}` }),
  );
  const summary = groupBy(statuses, (status) => STATUSES[status].word)
    .map(([word, group]) => `${word} on ${plural(group.length, "night")}`)
    .join(", ");
  const style = `--nights: ${nights.length}`;
  return el("div", { class: "strip", style, role: "img", "aria-label": summary }, bars);
}

/**
 * A strip for each subject, over one axis.
 * @param {Cpu} cpu @param {Night[]} nights @param {string[]} names
 */
function statusStrips(cpu, nights, names) {
  const rows = names.map((name) => [
    cpu.subjects.some((subject) => subject.name === name)
      ? link({ view: "subject", cpu: cpu.id, id: name }, name)
      : el("span", {}, name),
    statusStrip(nights, (night) => statusOn(night, name)),
  ]);
  const ends = distinct([nights[0], nights[nights.length - 1]].map((night) => showDay(night.started)));
  const days = ends.map((day) => el("span", {}, day));
  const axis = el("div", { class: "axis", style: `--nights: ${nights.length}` }, days);
  const statuses = names.flatMap((name) => nights.map((night) => statusOn(night, name)));
  const sample = (/** @type {Status} */ status) => [
    el("span", { class: "strip" }, el("i", { class: status })),
    el("strong", {}, STATUSES[status].word),
  ];
  return [el("div", { class: "card strips" }, rows, axis), statusLegend(statuses, sample)];
}
