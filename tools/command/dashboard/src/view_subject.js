/* exported subjectView */
// One subject on one CPU: its latest result in full.

const SUBJECT_NIGHTS = 90;

/** @param {Index} index @param {Route} route @param {Cpu} cpu */
function subjectView(index, route, cpu) {
  const subject = cpu.subjects.find(({ name }) => name === route.id);
  if (!subject) return notFound(`subject “${route.id}” on ${cpuName(index, cpu.id)}`);
  const { name } = subject;
  const nights = cpu.nights.slice(-SUBJECT_NIGHTS);
  const findings = index.witnesses.filter((finding) => finding.cpu === cpu.id && finding.subject === name);
  const filters = { cpu: cpu.id, subject: name };
  return [
    heading(
      [name, " ", statusBadge(subject.status, subject.kind)],
      ["On ", link({ view: "cpus", cpu: cpu.id }, cpuName(index, cpu.id))],
    ),
    attentionList(index, concerns(index, cpu, name)),
    el(
      "div",
      { class: "card" },
      facts({
        Expected: subject.expect,
        Started: showTime(subject.started),
        Payloads: subject.payloads.map(showBytes).join(", "),
        Readers: showRanges(subject.readers),
        Compiler: subject.compiler,
        Flags: subject.flags && el("code", {}, subject.flags),
        Benchmarks: cpu.benchmarks.some((benchmark) => benchmark.subject === name) && [
          link({ view: "trends", ...filters }, "Trends"),
          ", ",
          link({ view: "latency", ...filters }, "latency"),
        ],
      }),
    ),
    subject.cells.length > 0 && section("Cells", cellTable(subject.cells)),
    findings.length > 0 && section("Witnesses", witnessTable(index, findings)),
    nights.length > 0 && section("Recent nights", statusStrips(cpu, nights, [name])),
    subject.stress.length > 0 && section("Stressor yield", stressTable([subject])),
  ];
}

/** @param {Cell[]} cells */
function cellTable(cells) {
  return table("Cells", cells, [
    { title: "Engine", cell: ({ engine }) => engine },
    { title: "Placement or models", cell: ({ placement }) => placement },
    { title: "Verdict", cell: ({ status, kind }) => statusBadge(status, kind) },
    { title: "Cells", style: "number", cell: ({ count }) => String(count) },
    { title: "Time", style: "number", cell: ({ seconds }) => showSeconds(seconds) },
    { title: "Operations", style: "number", cell: ({ operations }) => showCount(operations) },
    {
      title: "Overlaps",
      style: "number",
      cell: (cell) => (cell.engine === "run" ? showCount(cell.overlapped) : "–"),
    },
    { title: "Note", style: "prose", cell: (cell) => cell.note },
  ]);
}
