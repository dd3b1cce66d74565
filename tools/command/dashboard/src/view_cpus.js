/* exported cpusView */
// The fleet, or with a CPU chosen, that CPU's page.

const RECENT_NIGHTS = 30;

/** @param {Index} index @param {Route} route */
function cpusView(index, route) {
  const cpu = index.cpus.length === 1 ? index.cpus[0] : cpuOf(index, route.cpu);
  return cpu ? cpuPage(index, route, cpu) : fleetPage(index, route);
}

/** @param {Index} index @param {Route} route */
function fleetPage(index, route) {
  const cards = shownCpus(index, route).map((cpu) => {
    const problems = groupBy(concerns(index, cpu), (item) => item.what).map(([, [first]]) =>
      attentionBadge(first),
    );
    const nights = cpu.nights.slice(-RECENT_NIGHTS);
    const latest = nights.at(-1);
    const shown = subjectFilter(index, { ...route, problems: "" }, cpu);
    const worstOf = (/** @type {Night} */ night) =>
      gravest(
        Object.keys(night.statuses)
          .filter(shown)
          .map((name) => night.statuses[name]),
      );
    return el(
      "article",
      { class: "card" },
      el("h2", {}, link({ view: "cpus", ...filtersOf(route), cpu: cpu.id }, cpuName(index, cpu.id))),
      note(cpu.machine.topology.summary),
      el("p", { class: "badges" }, problems.length > 0 ? problems : badge("good", "✓", "all clear")),
      statusStrip(nights, worstOf),
      latest && note(`The latest night began ${showAge(latest.started)}.`),
    );
  });
  return [
    heading("CPUs", `A bar is the gravest verdict of a night, for up to ${RECENT_NIGHTS} nights.`),
    cards.length > 0 ? el("div", { class: "cards" }, cards) : nothing(index.cpus, ""),
  ];
}

/** @param {Index} index @param {Route} route @param {Cpu} cpu */
function cpuPage(index, route, cpu) {
  return [
    heading(cpuName(index, cpu.id), cpu.machine.topology.summary),
    attentionList(index, matching(concerns(index, cpu), route)),
    el("div", { class: "card" }, machineFacts(cpu)),
    section("Latest verdicts", verdictTable(index, route, cpu)),
    section("Latest benchmarks", benchmarkTable(index, route, cpu)),
  ];
}

/** @param {Cpu} cpu */
function machineFacts({ machine, nights }) {
  const night = nights.at(-1);
  return facts({
    Model: machine.cpu_model,
    CPUID: machine.cpu_id,
    Architecture: `${machine.architecture}, ${machine.hypervisor ? "virtual" : "bare metal"}`,
    Microcode: machine.microcode,
    Kernel: machine.kernel,
    Governor: machine.governor,
    "Latest night": night && `${showTime(night.started)}, ${night.state}`,
    Campaign: night?.campaign,
    "Changed that night": night?.changed.join("; "),
  });
}

/** @param {Index} index @param {Route} route @param {Cpu} cpu */
function verdictTable(index, route, cpu) {
  const subjects = shownSubjects(index, route, cpu);
  if (subjects.length === 0) return nothing(cpu.subjects, "No subject has a verdict on this CPU.");
  const nights = cpu.nights.slice(-RECENT_NIGHTS);
  return table("Latest verdicts", subjects, [
    { title: "Subject", cell: ({ name }) => link({ view: "subject", cpu: cpu.id, id: name }, name) },
    { title: "Verdict", cell: ({ status, kind }) => statusBadge(status, kind) },
    { title: "Expected", cell: ({ expect }) => expect },
    { title: "Recent nights", cell: ({ name }) => statusStrip(nights, (night) => statusOn(night, name)) },
    { title: "Started", cell: ({ started }) => showTime(started) },
    { title: "Evidence", cell: ({ witnesses: [id] }) => id && link({ view: "witness", id }, "Witness →") },
  ]);
}

/** @param {Index} index @param {Route} route @param {Cpu} cpu */
function benchmarkTable(index, route, cpu) {
  const benchmarks = shownCases(index, route, cpu, cpu.benchmarks);
  if (benchmarks.length === 0) return nothing(cpu.benchmarks, NO_BENCHMARKS);
  const most = Math.max(...benchmarks.flatMap((row) => [row.writes_per_second, row.reads_per_second]));
  const rate = (/** @type {number} */ value) => meter(showRate(value), value, most);
  const time = (/** @type {number} */ ns) => (ns > 0 ? showNs(ns) : "–");
  return [
    table("Latest benchmarks", benchmarks, [
      { title: "Subject", cell: ({ subject }) => link({ view: "trends", cpu: cpu.id, subject }, subject) },
      { title: "Case", cell: showCase },
      { title: "Writes", style: "number", cell: (row) => rate(row.writes_per_second) },
      { title: "Reads", style: "number", cell: (row) => rate(row.reads_per_second) },
      { title: "Solo write", style: "number", cell: (row) => time(row.solo_write_ns) },
      { title: "Solo read", style: "number", cell: (row) => time(row.solo_read_ns) },
      { title: "Core to core", style: "number", cell: (row) => time(row.core_to_core_ns) },
    ]),
    note("Solo: the cost of one operation with the other side at rest."),
  ];
}
