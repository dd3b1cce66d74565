/* exported showCount, showRate, showNs, showSeconds, showShare, showBytes, showDay, showTime, showAge,
   showCase, showRanges, plural */

/**
 * Three significant figures, in the largest unit that fits.
 * @param {number} value @param {[number, string][]} units
 */
function inUnits(value, units) {
  const rounded = (/** @type {number} */ size) => Number((value / size).toPrecision(3));
  const [size, unit] = units.findLast(([size]) => rounded(size) >= 1) ?? units[0];
  return unit ? `${rounded(size)}\u00a0${unit}` : String(rounded(size));
}

/** @param {string[]} names Each a thousand times the last. @returns {[number, string][]} */
function thousands(...names) {
  return names.map((name, power) => [1000 ** power, name]);
}

/** @param {number} count */
function showCount(count) {
  return inUnits(count, thousands("", "k", "M", "G", "T"));
}

/** @param {number} perSecond */
function showRate(perSecond) {
  return `${showCount(perSecond)}/s`;
}

/** @param {number} ns */
function showNs(ns) {
  return inUnits(ns, [...thousands("ns", "µs", "ms", "s"), [60e9, "min"], [3600e9, "h"]]);
}

/** @param {number} seconds */
function showSeconds(seconds) {
  return seconds > 0 ? showNs(seconds * 1e9) : "0\u00a0s";
}

/** @param {number} part @param {number} whole */
function showShare(part, whole) {
  if (part === 0 || whole === 0) return "0%";
  return part / whole < 0.001 ? "<0.1%" : `${Number(((100 * part) / whole).toPrecision(2))}%`;
}

/**
 * Exact, since a payload's size names it.
 * @param {number} bytes
 */
function showBytes(bytes) {
  return bytes % 1024 === 0 ? `${bytes / 1024}\u00a0KiB` : `${bytes}\u00a0B`;
}

/**
 * In the reader's time zone, such as "2026-03-09 18:00".
 * @param {string} iso
 */
function showTime(iso) {
  const time = new Date(iso);
  if (Number.isNaN(time.getTime())) return "unknown";
  const local = new Date(time.getTime() - time.getTimezoneOffset() * 60e3);
  return local.toISOString().slice(0, 16).replace("T", " ");
}

/** @param {string} iso */
function showDay(iso) {
  return showTime(iso).slice(0, 10);
}

/**
 * By the reader's clock, so that a page which is no longer rewritten shows its age.
 * @param {string} iso
 */
function showAge(iso) {
  const hours = Math.floor((Date.now() - Date.parse(iso)) / 3600e3);
  if (hours >= 48) return `${Math.floor(hours / 24)} days ago`;
  return hours >= 1 ? `${plural(hours, "hour")} ago` : "within the hour";
}

/**
 * Such as "1–8, 63".
 * @param {number[]} numbers Rising.
 */
function showRanges(numbers) {
  const firsts = numbers.filter((number) => !numbers.includes(number - 1));
  const lasts = numbers.filter((number) => !numbers.includes(number + 1));
  return firsts.map((first, at) => (first === lasts[at] ? first : `${first}–${lasts[at]}`)).join(", ");
}

/** @param {Case} setting */
function showCase({ payload, placement, readers }) {
  return `${showBytes(payload)}, ${placement}, ${plural(readers, "reader")}`;
}

/** @param {number} count @param {string} noun */
function plural(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
