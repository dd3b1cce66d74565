/* exported trendsView */
// One CPU across nights. What changed and the core-to-core latency stand beside the benchmarks, since they
// are the usual reasons for a step.

const TREND_RANGES = [
  { id: "30", title: "30 nights", nights: 30 },
  { id: "90", title: "90 nights", nights: 90 },
  { id: "all", title: "All", nights: Infinity },
];

/** @typedef {{id: string, title: string, format: Plot["format"], lines: [string, Measure][]}} TrendMetric */
/** @type {TrendMetric[]} */
const TREND_METRICS = [
  {
    id: "throughput",
    title: "Throughput",
    format: showRate,
    lines: [
      ["writes", "writes_per_second"],
      ["reads", "reads_per_second"],
    ],
  },
  {
    id: "solo",
    title: "Solo cost",
    format: showNs,
    lines: [
      ["write", "solo_write_ns"],
      ["read", "solo_read_ns"],
    ],
  },
  { id: "p99", title: "Read p99", format: showNs, lines: [["read p99", "read_p99_ns"]] },
];

/** @param {Index} index @param {Route} route @param {Cpu} cpu */
function trendsView(index, route, cpu) {
  const range = choice(route, "range", TREND_RANGES);
  const metric = choice(route, "metric", TREND_METRICS);
  const nights = cpu.nights.slice(-range.chosen.nights);
  // In the order of the other views, and then the subjects that are no longer run.
  const judged = new Set(nights.flatMap((night) => Object.keys(night.statuses)));
  const allNames = distinct([...cpu.subjects.map(({ name }) => name), ...judged]).filter((name) =>
    judged.has(name),
  );
  const names = allNames.filter(subjectFilter(index, route, cpu));
  const trends = shownCases(index, route, cpu, cpu.trends);
  const slowdowns = matching(concerns(index, cpu), route).filter(({ what }) => what === "slowdown");
  const charts = trends.map((trend) => trendChart(cpu, nights, trend, metric.chosen));
  return [
    heading("Trends", `${cpuName(index, cpu.id)}, ${nights.length} of ${plural(cpu.nights.length, "night")}`),
    cpu.nights.length > TREND_RANGES[0].nights && range.control,
    attentionList(index, slowdowns),
    section(
      "Verdicts",
      names.length > 0
        ? statusStrips(cpu, nights, names)
        : nothing(allNames, "These nights gave no verdict."),
    ),
    section("The machine", el("div", { class: "cards wide" }, coreToCoreChart(nights), changeList(nights))),
    section(
      "Benchmarks",
      charts.length > 0
        ? [metric.control, el("div", { class: "cards" }, charts)]
        : nothing(cpu.trends, NO_BENCHMARKS),
    ),
  ];
}

/**
 * @param {Night[]} nights
 * @param {string} title
 * @param {string} subtitle
 * @param {Line[]} lines
 * @param {Plot["format"]} format
 */
function nightlyChart(nights, title, subtitle, lines, format) {
  const latest = lines.flatMap(({ label, values }) => {
    const value = values.findLast((value) => value !== null);
    return value ? [`${label} ${format(value)}`] : [];
  });
  const summary = latest.length > 0 ? `Latest: ${latest.join(", ")}` : "Not measured on these nights.";
  const labels = nights.map((night) => showDay(night.started));
  const changes = nights.map((night) => night.changed);
  return el(
    "figure",
    { class: "card" },
    el("figcaption", {}, el("strong", {}, title), " ", subtitle),
    latest.length > 0 &&
      lineChart({ description: `${title} by night. ${summary}`, labels, lines, format, changes }),
    note(summary),
  );
}

/** @param {Cpu} cpu @param {Night[]} nights @param {Trend} trend @param {TrendMetric} metric */
function trendChart(cpu, nights, trend, metric) {
  const lines = metric.lines.map(([label, measure], look) => {
    const byNight = new Map(trend.nights.map((night, at) => [cpu.nights[night], trend[measure][at]]));
    return { label, look, values: nights.map((night) => byNight.get(night) || null) };
  });
  return nightlyChart(nights, trend.subject, showCase(trend), lines, metric.format);
}

/** @param {Night[]} nights */
function coreToCoreChart(nights) {
  const line = { label: "one way", look: 0, values: nights.map((night) => night.core_to_core_ns || null) };
  return nightlyChart(nights, "Core-to-core latency", "", [line], showNs);
}

/** @param {Night[]} nights */
function changeList(nights) {
  const items = nights.toReversed().flatMap((night) => {
    const events = night.state === "finished" ? night.changed : [...night.changed, `campaign ${night.state}`];
    return events.map((event) => el("li", {}, el("time", {}, showDay(night.started)), event));
  });
  return el(
    "figure",
    { class: "card" },
    el("figcaption", {}, el("strong", {}, "What changed"), " a dotted rule in the charts"),
    items.length > 0 ? el("ul", { class: "changes", tabindex: 0 }, items) : note("Nothing, on these nights."),
  );
}
