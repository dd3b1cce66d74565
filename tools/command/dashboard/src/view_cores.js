/* exported coresView */
// The core-to-core map of one CPU. Every cell holds its number, so the shade only shows the pattern.

/** @param {Index} index @param {Route} _route @param {Cpu} cpu */
function coresView(index, _route, cpu) {
  const { cpus: ids, ns } = cpu.latency_map;
  const title = heading("Core to core", `${cpuName(index, cpu.id)}: ${cpu.machine.topology.summary}`);
  const measured = ns
    .flat()
    .filter((value) => value > 0)
    .sort((a, b) => a - b);
  if (measured.length === 0) return [title, nothing([], "No pair of CPUs was measured on this machine.")];

  const [least, most] = [measured[0], measured[measured.length - 1]];
  // Logarithmic, since SMT siblings and sockets are an order of magnitude apart; and over at least a factor
  // of two, so that noise on a uniform machine does not look like structure.
  const heat = (/** @type {number} */ value) => Math.log(value / least) / Math.log(Math.max(2, most / least));
  const rows = ids.map((from, row) => {
    const cells = ids.map((to, column) => {
      const value = ns[row][column];
      if (!(value > 0)) return el("td", { class: "unmeasured" }, "–");
      const style = `--heat: ${heat(value).toFixed(2)}`;
      return el("td", { style, title: `CPU ${from} to CPU ${to}` }, value.toFixed(0));
    });
    return el("tr", {}, el("th", { scope: "row" }, String(from)), cells);
  });
  const titles = ["CPU", ...ids].map((id) => el("th", { scope: "col" }, String(id)));
  const map = el("table", { class: "heat" }, el("thead", {}, el("tr", {}, titles)), el("tbody", {}, rows));
  map.classList.toggle("dense", ids.length > 16);
  const median = measured[Math.floor(measured.length / 2)];
  return [
    title,
    el(
      "div",
      { class: "card" },
      facts({ Quickest: showNs(least), Median: showNs(median), Slowest: showNs(most) }),
    ),
    scroller("Core-to-core latency", map),
    note("Nanoseconds, one way, from the row's CPU to the column's. A stronger shade is slower."),
  ];
}
