/* exported heading, section, note, nothing, notFound, scroller, table, facts, meter, choice */
// The pieces that views are made of.

/** @param {Content} title @param {Content} [subtitle] */
function heading(title, subtitle) {
  return el("hgroup", {}, el("h1", {}, title), subtitle && el("p", {}, subtitle));
}

/** @param {string} title @param {Content[]} content */
function section(title, ...content) {
  return el("section", {}, el("h2", {}, title), content);
}

/** @param {Content[]} content */
function note(...content) {
  return el("p", { class: "note" }, content);
}

/**
 * Stands for an empty list, and tells "filtered out" from "never there".
 * @param {unknown[]} unfiltered @param {string} whyNone
 */
function nothing(unfiltered, whyNone) {
  return el("p", { class: "card empty" }, unfiltered.length > 0 ? "Nothing matches the filters." : whyNone);
}

/**
 * A link may outlive the results that it points to.
 * @param {string} what
 */
function notFound(what) {
  return heading("Not found", [
    `This report has no ${what}. `,
    link({ view: "overview" }, "Go to the overview."),
  ]);
}

/**
 * Wide content scrolls by itself, by keyboard too.
 * @param {string} label @param {Content} content
 */
function scroller(label, content) {
  return el("div", { class: "card scroller", role: "group", "aria-label": label, tabindex: 0 }, content);
}

/**
 * The first column names the row.
 * @template Row @param {string} label @param {Row[]} rows @param {Column<Row>[]} columns
 */
function table(label, rows, columns) {
  const titles = columns.map(({ title, style }) => el("th", { scope: "col", class: style ?? false }, title));
  const cells = (/** @type {Row} */ row) =>
    columns.map(({ cell, style }, at) =>
      el(at === 0 ? "th" : "td", { scope: at === 0 && "row", class: style ?? false }, cell(row)),
    );
  const body = rows.map((row) => el("tr", {}, cells(row)));
  return scroller(label, el("table", {}, el("thead", {}, el("tr", {}, titles)), el("tbody", {}, body)));
}

/**
 * Those with no value are left out.
 * @param {Record<string, Content>} values
 */
function facts(values) {
  const known = Object.entries(values).filter(([, value]) => value);
  const items = known.map(([name, value]) => el("div", {}, el("dt", {}, name), el("dd", {}, value)));
  return el("dl", { class: "facts" }, items);
}

/**
 * A figure with a bar beside it.
 * @param {string} text @param {number} value @param {number} most
 */
function meter(text, value, most) {
  return [text, el("span", { class: "meter", style: `--share: ${most > 0 ? value / most : 0}` })];
}

/**
 * Links that set one key of the route, and the option that is in force: by default, the first.
 * @template {{id: string, title: string}} Option
 * @param {Route} route @param {"metric" | "range"} key @param {Option[]} options
 */
function choice(route, key, options) {
  const chosen = options.find((option) => option.id === route[key]) ?? options[0];
  const links = options.map((option) => {
    const href = hashOf({ ...route, [key]: option.id });
    return el(
      "a",
      { id: `${key}-${option.id}`, href, "aria-current": option === chosen && "true" },
      option.title,
    );
  });
  return { chosen, control: el("nav", { class: "choice", "aria-label": key }, links) };
}
