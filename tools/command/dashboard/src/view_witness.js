/* exported witnessView */
// One violation: what happened, in what order, and how to see it again.

/** @param {Index} index @param {Route} route */
function witnessView(index, route) {
  const finding = index.witnesses.find(({ id }) => id === route.id);
  if (!finding) return notFound(`witness “${route.id}”`);
  const { cpu, subject, witness } = finding;
  return [
    heading([subject, " ", statusBadge(finding.planted ? "caught" : "violated", finding.kind)]),
    el("p", { class: "sentence" }, witness.sentence),
    possibleValues(witness),
    witness.operations.length > 0 && timeline(witness),
    tornValue(witness),
    evidence(finding),
    finding.replay && section("Replay", copyable(finding.replay)),
    section(
      "Where it was found",
      el(
        "div",
        { class: "card" },
        facts({
          CPU: link({ view: "cpus", cpu }, cpuName(index, cpu)),
          Host: finding.host && link({ view: "coverage", cpu, host: finding.host }, finding.host),
          Subject: link({ view: "subject", cpu, id: subject }, subject),
          Started: showTime(finding.started),
          Engine: finding.engine,
          "Seen that night": plural(finding.count, "time"),
          Setting: finding.setting,
        }),
      ),
    ),
  ];
}

/** @param {Finding} finding */
function evidence({ trace, trace_sentence: sentence, places }) {
  if (trace.length > 0) {
    const lead = sentence && el("p", {}, "This schedule shows it every time. ", sentence);
    return section("Step by step", lead, traceTable(trace));
  }
  return [
    places.length > 0 &&
      section(
        "Where the threads stood",
        table("Places", places, [
          { title: "Thread", cell: ({ thread }) => thread },
          { title: "In", cell: ({ what }) => el("code", {}, what) },
          { title: "Line", cell: ({ where }) => where },
          { title: "Note", cell: (place) => place.note },
        ]),
      ),
    sentence && note("No short schedule was found to show it. ", sentence),
  ];
}

/**
 * A row for each step and a column for each thread.
 * @param {Step[]} trace
 */
function traceTable(trace) {
  const steps = trace.map((step, at) => ({ ...step, number: at + 1 }));
  const names = distinct(trace.map(({ thread }) => thread));
  names.sort(
    (a, b) =>
      Number(/^(writer|producer)/.test(b)) - Number(/^(writer|producer)/.test(a)) || a.localeCompare(b),
  );
  /** @type {Column<Step>[]} */
  const threads = names.map((title) => ({
    title,
    cell: ({ thread, what, where, lines, note: remark }) =>
      thread === title && [
        el("code", {}, what),
        remark && el("em", {}, " ", remark),
        (lines ?? where) && el("small", {}, lines?.join(" → ") ?? where),
      ],
  }));
  return table("Steps", steps, [{ title: "Step", cell: ({ number }) => String(number) }, ...threads]);
}

/** @param {string} command */
function copyable(command) {
  const code = el("code", {}, command);
  const button = el("button", { type: "button", "aria-live": "polite" }, "Copy");
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(command);
      button.textContent = "Copied";
    } catch {
      // A page served over plain HTTP has no clipboard.
      getSelection()?.selectAllChildren(code);
      button.textContent = "Selected: copy it by hand";
    }
  });
  return el("div", { class: "card command" }, code, button);
}
