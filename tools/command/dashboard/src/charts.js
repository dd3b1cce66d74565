/* exported lineChart, drawCharts, discardCharts */
// A view asks for canvases; they are drawn once it is on the page, one a task, so that typing is never held
// up.

/** @type {{canvas: HTMLCanvasElement, plot: Plot}[]} */
const undrawnCharts = [];
/** @type {{destroy: () => void}[]} */
const drawnCharts = [];
let chartTimer = 0;

/** @param {Plot} plot */
function lineChart(plot) {
  if (typeof Chart === "undefined") {
    return el("p", {}, `No chart, since bhat was built without Chart.js: ${plot.description}`);
  }
  const canvas = el("canvas", { role: "img", "aria-label": plot.description });
  undrawnCharts.push({ canvas, plot });
  return el("div", { class: "chart" }, canvas);
}

/** @param {HTMLElement} view Marked busy until the last chart is drawn. */
function drawCharts(view) {
  view.setAttribute("aria-busy", String(undrawnCharts.length > 0));
  const next = undrawnCharts.shift();
  if (!next) return;
  chartTimer = setTimeout(() => {
    drawnCharts.push(new Chart(next.canvas, chartConfig(next.plot)));
    drawCharts(view);
  });
}

/** Chart.js keeps every chart alive until it is destroyed. */
function discardCharts() {
  clearTimeout(chartTimer);
  undrawnCharts.length = 0;
  for (const chart of drawnCharts.splice(0)) chart.destroy();
}
