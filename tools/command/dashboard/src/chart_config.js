/* exported chartConfig */
// How a Plot looks in Chart.js.

// The three lengths share no factor, so no two lines look alike, with colour or without.
const LINE_COLORS = 6;
const LINE_DASHES = [[], [7, 4], [2, 3], [10, 3, 2, 3], [4, 4]];
/** @type {import("chart.js").PointStyle[]} */
const LINE_POINTS = ["circle", "triangle", "rect", "crossRot", "rectRot", "star", "cross"];
const MOST_POINTS_MARKED = 31;

/** @param {Plot} plot @returns {import("chart.js").ChartConfiguration<"line", (number | null)[], string>} */
function chartConfig(plot) {
  const color = themeColor("soft");
  const rule = themeColor("line");
  return {
    type: "line",
    data: { labels: plot.labels, datasets: plot.lines.map(chartDataset) },
    plugins: [changeRules(plot.changes ?? [], color)],
    options: {
      animation: false,
      maintainAspectRatio: false,
      interaction: { mode: "index", intersect: false },
      scales: {
        x: {
          offset: plot.labels.length === 1,
          grid: { display: false, borderColor: rule },
          // Dates are all of one width, and measuring a year of them is slow.
          ticks: { color, maxRotation: 0, sampleSize: 10, autoSkipPadding: plot.changes ? 24 : 2 },
        },
        y: {
          ...(plot.logarithmic ? decadeScale(plot) : { type: "linear", beginAtZero: true }),
          grid: { color: rule, drawBorder: false },
          ticks: { color, maxTicksLimit: 7, callback: (value) => plot.format(Number(value)) },
        },
      },
      plugins: {
        legend: {
          display: plot.logarithmic || plot.lines.length > 1,
          align: "end",
          labels: { color, usePointStyle: true, boxHeight: 7 },
        },
        tooltip: {
          usePointStyle: true,
          callbacks: {
            label: ({ dataset, parsed }) => `${dataset.label}: ${plot.format(parsed.y)}`,
            footer: (items) => plot.changes?.[items[0]?.dataIndex] ?? [],
          },
        },
      },
    },
  };
}

/** @param {Line} line */
function chartDataset({ label, look, values }) {
  const color = themeColor(`series-${look % LINE_COLORS}`);
  const sparse = values.filter((value) => value !== null).length <= MOST_POINTS_MARKED;
  return {
    label,
    data: values,
    spanGaps: true,
    borderColor: color,
    backgroundColor: color,
    borderWidth: sparse ? 1.75 : 1.25,
    borderDash: LINE_DASHES[look % LINE_DASHES.length],
    pointStyle: LINE_POINTS[look % LINE_POINTS.length],
    pointRadius: sparse ? 2.75 : 0,
  };
}

/**
 * A logarithmic scale that is ruled at powers of ten only.
 * @param {Plot} plot
 */
function decadeScale(plot) {
  const powers = plot.lines.flatMap((line) =>
    line.values.flatMap((value) => (value ? [Math.log10(value)] : [])),
  );
  const low = Math.floor(Math.min(...powers));
  const high = Math.floor(Math.max(...powers)) + 1;
  return {
    type: /** @type {const} */ ("logarithmic"),
    min: 10 ** low,
    max: 10 ** high,
    afterBuildTicks: (/** @type {import("chart.js").Scale} */ scale) => {
      scale.ticks = Array.from({ length: high - low + 1 }, (_, step) => ({ value: 10 ** (low + step) }));
    },
  };
}

/** @param {string[][]} changes @param {string} color @returns {import("chart.js").Plugin<"line">} */
function changeRules(changes, color) {
  return {
    id: "changes",
    beforeDatasetsDraw({ ctx, chartArea, scales }) {
      ctx.save();
      ctx.strokeStyle = color;
      ctx.setLineDash([2, 3]);
      ctx.beginPath();
      changes.forEach((changed, at) => {
        if (changed.length === 0) return;
        const x = scales.x.getPixelForValue(at);
        ctx.moveTo(x, chartArea.top);
        ctx.lineTo(x, chartArea.bottom);
      });
      ctx.stroke();
      ctx.restore();
    },
  };
}
