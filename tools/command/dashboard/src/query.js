/* exported cpuOf, cpuName, concerns, subjectFilter, shownCpus, shownSubjects, shownCases, matching, statusOn,
   totalWork */
// Look-ups in the index, and what the filters let through.

/** @param {Index} index @param {string} id */
function cpuOf(index, id) {
  return index.cpus.find((cpu) => cpu.id === id);
}

/** @param {Index} index @param {string} id */
function cpuName(index, id) {
  return cpuOf(index, id)?.name ?? id;
}

/**
 * What needs attention on a CPU, or of one subject there.
 * @param {Index} index @param {Cpu} cpu @param {string} [name]
 */
function concerns(index, cpu, name) {
  return index.attention.filter(
    (item) => item.cpu === cpu.id && (name === undefined || item.subject === name),
  );
}

/** @param {Route} route @param {string} name */
function nameMatches(route, name) {
  return name.toLowerCase().includes(route.subject.toLowerCase());
}

/** @param {Index} index @param {Route} route @param {Cpu} cpu @returns {(name: string) => boolean} */
function subjectFilter(index, route, cpu) {
  return (name) => nameMatches(route, name) && (!route.problems || concerns(index, cpu, name).length > 0);
}

/** @param {Index} index @param {Route} route */
function shownCpus(index, route) {
  return index.cpus.filter(
    (cpu) => (!route.cpu || cpu.id === route.cpu) && (!route.problems || concerns(index, cpu).length > 0),
  );
}

/** @param {Index} index @param {Route} route @param {Cpu} cpu */
function shownSubjects(index, route, cpu) {
  const shown = subjectFilter(index, route, cpu);
  return cpu.subjects.filter((subject) => shown(subject.name));
}

/** @template {Case} T @param {Index} index @param {Route} route @param {Cpu} cpu @param {T[]} cases */
function shownCases(index, route, cpu, cases) {
  const shown = subjectFilter(index, route, cpu);
  return cases.filter(({ subject }) => shown(subject));
}

/** @template {{cpu: string, subject: string}} T @param {T[]} items @param {Route} route */
function matching(items, route) {
  return items.filter((item) => (!route.cpu || item.cpu === route.cpu) && nameMatches(route, item.subject));
}

/**
 * A subject may be named "constructor", so inherited keys must not count.
 * @param {Night} night @param {string} name
 */
function statusOn(night, name) {
  return Object.hasOwn(night.statuses, name) ? night.statuses[name] : "not-run";
}

/** @param {Work[]} work @returns {Work} */
function totalWork(work) {
  return {
    seconds: sum(work, ({ seconds }) => seconds),
    operations: sum(work, ({ operations }) => operations),
    overlapped: sum(work, ({ overlapped }) => overlapped),
  };
}
