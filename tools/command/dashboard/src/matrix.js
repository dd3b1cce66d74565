/* exported verdictMatrix */
// The latest verdict of each subject on each CPU.

/** With so few columns, there is room to say what a verdict rests on. */
const MOST_CPUS_DETAILED = 2;

/** @param {Index} index @param {Route} route */
function verdictMatrix(index, route) {
  const cpus = shownCpus(index, route);
  const subjects = cpus.flatMap((cpu) => shownSubjects(index, route, cpu));
  if (subjects.length === 0) {
    const all = index.cpus.flatMap((cpu) => cpu.subjects);
    return nothing(all, "No subject has a verdict yet.");
  }
  const titles = cpus.map(({ id }) =>
    el("th", { scope: "col" }, link({ view: "cpus", cpu: id }, cpuName(index, id))),
  );
  const head = el("thead", {}, el("tr", {}, el("th", { scope: "col" }, "Subject"), titles));

  const names = distinct(subjects.map((subject) => subject.name));
  const sound = new Set(subjects.filter(({ expect }) => expect === "holds").map(({ name }) => name));
  const groups = Object.entries({
    "Expected to hold": names.filter((name) => sound.has(name)),
    "Planted faults": names.filter((name) => !sound.has(name)),
  }).map(([title, members]) => members.length > 0 && matrixGroup(index, cpus, title, members));

  const statuses = subjects.map((subject) => subject.status);
  return [
    scroller("Verdicts", el("table", { class: "matrix" }, head, groups)),
    statusLegend(statuses, statusBadge),
  ];
}

/** @param {Index} index @param {Cpu[]} cpus @param {string} title @param {string[]} names */
function matrixGroup(index, cpus, title, names) {
  const rows = names.map((name) => {
    const cells = cpus.map((cpu) =>
      el("td", {}, matrixCell(index, cpu, name, cpus.length <= MOST_CPUS_DETAILED)),
    );
    return el("tr", {}, el("th", { scope: "row" }, name), cells);
  });
  const caption = el("th", { scope: "rowgroup", colspan: cpus.length + 1 }, title);
  return el("tbody", {}, el("tr", {}, caption), rows);
}

/** @param {Index} index @param {Cpu} cpu @param {string} name @param {boolean} detailed */
function matrixCell(index, cpu, name, detailed) {
  const subject = cpu.subjects.find((subject) => subject.name === name);
  if (!subject) return statusBadge("not-run");
  // "holds" alone would hide a subject that slowed, or one whose verdict is from an earlier night.
  const aside = concerns(index, cpu, name).find(({ what }) => what === "slowdown" || what === "missing");
  return link(
    { view: "subject", cpu: cpu.id, id: name },
    statusBadge(subject.status),
    aside && attentionBadge(aside),
    detailed && el("small", {}, grounds(subject)),
  );
}

/** @param {Subject} subject */
function grounds({ kind, cells }) {
  const { seconds, operations, overlapped } = totalWork(cells);
  const work = `${showCount(operations)} operations in ${showSeconds(seconds)}`;
  return kind ? `${kind}, ${work}` : `${work}, ${showCount(overlapped)} overlapped`;
}
