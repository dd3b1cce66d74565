/* exported showOperation, possibleValues, tornValue */
// A witness's values, written as `bhat run` writes them.

/** @param {Value} value @returns {Part[] | undefined} */
function partsOf(value) {
  return value !== null && typeof value === "object" && "parts" in value ? value.parts : undefined;
}

/** @param {Value} value @returns {string} */
function showValue(value) {
  if (value === null) return "nil";
  if (Array.isArray(value)) return `[${value.map(showValue).join(" ")}]`;
  const sources = partsOf(value)?.map(({ from }) => (typeof from === "number" ? from : "?"));
  if (!sources) return JSON.stringify(value);
  return (sources.length > 3 ? [...sources.slice(0, 3), "…"] : sources).join("|");
}

/** @param {Operation} operation */
function showOperation({ op, value, result, end }) {
  const argument = value === null && (end === null || op === "enqueue") ? "" : ` ${showValue(value)}`;
  const outcome = result === undefined ? "" : ` → ${showValue(result)}`;
  return op + argument + outcome + (end === null ? " (never returned)" : "");
}

/** @param {Witness} witness */
function possibleValues({ possible }) {
  if (!possible) return undefined;
  const values = possible.values.map(showValue);
  const cut = possible.count > values.length;
  if (cut) values.splice(-1, 0, "…");
  const size = cut ? ` (${possible.count} values)` : "";
  return el(
    "p",
    {},
    "During the marked read, the possible values were ",
    "b̂ = ",
    el("strong", {}, `{${values.join(", ")}}`),
    `${size}.`,
  );
}

/**
 * The bytes of a damaged value, by where each came from.
 * @param {Witness} witness
 */
function tornValue({ operations, culprit }) {
  const parts = culprit === undefined ? undefined : partsOf(operations[culprit].value);
  if (!parts) return undefined;
  const pieces = parts.map(({ offset, length, from }) =>
    el(
      "li",
      { style: `flex-grow: ${length}` },
      el("strong", {}, typeof from === "number" ? `value ${from}` : from),
      el("small", {}, length === 1 ? `byte ${offset}` : `bytes ${offset}–${offset + length - 1}`),
    ),
  );
  return section("What the read returned", scroller("Bytes", el("ol", { class: "bytes" }, pieces)));
}
