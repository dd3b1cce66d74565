/* exported STATUSES, badge, statusBadge, gravest, statusLegend */
// Every status has a symbol and a word of its own, so that colour only repeats them.

/**
 * Gravest first.
 * @type {Record<Status, {symbol: string, word: string, tone: string, meaning: string}>}
 */
const STATUSES = {
  violated: { symbol: "✗", word: "violated", tone: "bad", meaning: "a violation that was not expected" },
  missed: { symbol: "⊘", word: "missed", tone: "bad", meaning: "a planted fault went unseen" },
  inconclusive: { symbol: "?", word: "inconclusive", tone: "warn", meaning: "too little evidence" },
  holds: { symbol: "✓", word: "holds", tone: "good", meaning: "no fault showed" },
  caught: {
    symbol: "◎",
    word: "caught",
    tone: "expected",
    meaning: "a planted fault was found, as it should be",
  },
  "not-run": { symbol: "–", word: "not run", tone: "none", meaning: "no result" },
};

/** @param {string} tone @param {string} symbol @param {string} words */
function badge(tone, symbol, words) {
  return el("span", { class: `badge ${tone}` }, el("span", { "aria-hidden": "true" }, symbol), " ", words);
}

/** @param {Status} status @param {string} kind Of the violation, if it is to be named. */
function statusBadge(status, kind = "") {
  const { symbol, word, tone } = STATUSES[status];
  return badge(tone, symbol, kind ? `${word}: ${kind}` : word);
}

/** @param {Status[]} statuses */
function gravest(statuses) {
  return (
    /** @type {Status[]} */ (Object.keys(STATUSES)).find((status) => statuses.includes(status)) ?? "not-run"
  );
}

/**
 * Explains the statuses that occur.
 * @param {Status[]} statuses @param {(status: Status) => Content} sample
 */
function statusLegend(statuses, sample) {
  const entries = distinct(statuses).map((status) =>
    el("li", {}, sample(status), " ", STATUSES[status].meaning),
  );
  return el("ul", { class: "legend" }, entries);
}
