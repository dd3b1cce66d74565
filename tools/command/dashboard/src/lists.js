/* exported sum, distinct, groupBy */

/** @template T @param {T[]} items @param {(item: T) => number} amount */
function sum(items, amount) {
  return items.reduce((total, item) => total + amount(item), 0);
}

/**
 * In order of first appearance.
 * @template T @param {T[]} items
 */
function distinct(items) {
  return [...new Set(items)];
}

/**
 * In order of first appearance.
 * @template T, Key @param {T[]} items @param {(item: T) => Key} keyOf
 */
function groupBy(items, keyOf) {
  /** @type {Map<Key, T[]>} */
  const groups = new Map();
  for (const item of items) {
    const group = groups.get(keyOf(item));
    if (group) group.push(item);
    else groups.set(keyOf(item), [item]);
  }
  return [...groups];
}
