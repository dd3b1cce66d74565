// The only script that draws on loading, so it goes last.

/** @param {Index} index */
function render(index) {
  const route = currentRoute();
  const view = VIEWS.find(({ id }) => id === route.view);
  const main = byId("view");
  showControls(index, route, view);
  discardCharts();
  fill(main, viewContent(index, route, view));
  drawCharts(main);
  document.title = `${main.querySelector("h1")?.textContent} · bhat`;
}

/**
 * Draws a new route, and does for the focus and the scroll what loading a page would.
 * @param {Index} index
 */
function navigate(index) {
  const focusedId = document.activeElement?.id ?? "";
  render(index);
  // A filter or a choice has an id, and keeps the reader's place. Any other link leads to a new page.
  const control = document.querySelector(`:is(#filters, .choice) [id="${focusedId}"]:not([hidden])`);
  /** @type {HTMLElement} */ (control ?? byId("view")).focus({ preventScroll: true });
  // On Back and Forward the entry is already marked, and the browser restores its scroll.
  if (!control && !history.state) scrollTo(0, 0);
  history.replaceState("visited", "");
}

function start() {
  /** @type {Index} */
  const index = JSON.parse(byId("index").textContent);
  byId("generated").textContent = `Written by bhat report at ${showTime(index.generated)}. Times are local.`;
  setUpTheme(() => render(index));
  setUpFilters(index);
  render(index);
  history.replaceState("visited", "");
  addEventListener("hashchange", () => navigate(index));
}

start();
