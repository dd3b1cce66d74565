/* exported VIEWS, ALL_FILTERS, cpuInView, viewContent */
// The table of views, and the way from a route to one of them.

/**
 * @typedef {object} View
 * @property {string} id
 * @property {string} [tab] Its title, if it has a tab.
 * @property {("subject" | "cpu" | "problems")[]} filters Those that it obeys.
 * @property {(index: Index, route: Route) => Content} [fleet] Draws a view of any number of CPUs.
 * @property {(index: Index, route: Route, cpu: Cpu) => Content} [single] Draws a view of exactly one.
 */

/** @type {View["filters"]} */
const ALL_FILTERS = ["subject", "cpu", "problems"];

/** @type {View[]} */
const VIEWS = [
  { id: "overview", tab: "Overview", filters: ALL_FILTERS, fleet: overviewView },
  { id: "cpus", tab: "CPUs", filters: ALL_FILTERS, fleet: cpusView },
  { id: "trends", tab: "Trends", filters: ALL_FILTERS, single: trendsView },
  { id: "latency", tab: "Latency", filters: ALL_FILTERS, single: latencyView },
  { id: "coverage", tab: "Coverage", filters: ALL_FILTERS, single: coverageView },
  { id: "cores", tab: "Core to core", filters: ["cpu"], single: coresView },
  { id: "witnesses", tab: "Witnesses", filters: ALL_FILTERS, fleet: witnessesView },
  { id: "subject", filters: ["cpu"], single: subjectView },
  { id: "witness", filters: [], fleet: witnessView },
];

/**
 * For a view of one CPU: the chosen one, or else the one with the gravest problem.
 * @param {Index} index @param {Route} route
 */
function cpuInView(index, route) {
  return cpuOf(index, route.cpu || (index.attention[0]?.cpu ?? "")) ?? index.cpus[0];
}

/** @param {Index} index @param {Route} route @param {View | undefined} view */
function viewContent(index, route, view) {
  if (index.cpus.length === 0) return emptyView(index);
  if (!view) return notFound(`view “${route.view}”`);
  if (route.cpu && !cpuOf(index, route.cpu)) return notFound(`CPU “${route.cpu}”`);
  return view.single ? view.single(index, route, cpuInView(index, route)) : view.fleet?.(index, route);
}
