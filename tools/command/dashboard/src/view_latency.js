/* exported latencyView, NO_BENCHMARKS */
// The latest latency distributions on one CPU: a chart for each case, so that only like is set against like.

const NO_BENCHMARKS = "No benchmark has run on this CPU. Use bhat bench, or add benchmarks to the campaign.";

/** @type {{id: string, title: string, key: Distribution, meaning: string}[]} */
const LATENCY_METRICS = [
  { id: "read", title: "Read", key: "read_ns", meaning: "how long a read takes" },
  { id: "write", title: "Write", key: "write_ns", meaning: "how long a write takes" },
  { id: "age", title: "Age of data", key: "age_ns", meaning: "how old the value is that a read returns" },
];

/** @param {Index} index @param {Route} route @param {Cpu} cpu */
function latencyView(index, route, cpu) {
  const { chosen, control } = choice(route, "metric", LATENCY_METRICS);
  const measured = cpu.benchmarks.filter(({ latency }) => latency[chosen.key].some((ns) => ns > 0));
  // A subject keeps its look from chart to chart, whatever is filtered out.
  const names = distinct(cpu.benchmarks.map(({ subject }) => subject));
  const figures = groupBy(shownCases(index, route, cpu, measured), showCase).map(([title, benchmarks]) =>
    latencyFigure(title, benchmarks, chosen.key, names),
  );
  const whyNone = cpu.benchmarks.length > 0 ? "No benchmark measured this." : NO_BENCHMARKS;
  return [
    heading("Latency", `${cpuName(index, cpu.id)}: ${chosen.meaning}, by percentile`),
    cpu.benchmarks.length > 0 && control,
    figures.length > 0 ? el("div", { class: "cards wide" }, figures) : nothing(measured, whyNone),
  ];
}

/** @param {number} percentile */
function showPercentile(percentile) {
  if (percentile === 0) return "min";
  return percentile === 100 ? "max" : `p${percentile}`;
}

/** @param {string} title @param {Benchmark[]} benchmarks @param {Distribution} key @param {string[]} names */
function latencyFigure(title, benchmarks, key, names) {
  const lines = benchmarks.map(({ subject, latency }) => ({
    label: subject,
    look: names.indexOf(subject),
    values: latency[key].map((ns) => (ns > 0 ? ns : null)),
  }));
  const labels = benchmarks[0].latency.percentiles.map(showPercentile);
  /** @type {Column<Benchmark>[]} */
  const columns = [50, 99, 99.9, 100].map((percentile) => ({
    title: showPercentile(percentile),
    style: "number",
    cell: ({ latency }) => showNs(latency[key][latency.percentiles.indexOf(percentile)]),
  }));
  const description = `Percentiles for ${title}. The table that follows has the figures.`;
  return el(
    "figure",
    { class: "card" },
    el("figcaption", {}, el("strong", {}, title)),
    lineChart({ description, labels, lines, format: showNs, logarithmic: true }),
    table(title, benchmarks, [{ title: "Subject", cell: ({ subject }) => subject }, ...columns]),
  );
}
