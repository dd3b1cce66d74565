// The index that `bhat report` embeds in the page, and the types that the scripts share.

declare const Chart: typeof import("chart.js").Chart;

interface Index {
  generated: string;
  passed_over: { file: string; reason: string }[];
  /** Cores first. */
  suspects: Suspect[];
  /** Gravest first. */
  attention: Attention[];
  cpus: Cpu[];
  witnesses: Finding[];
}

type Status = "holds" | "caught" | "violated" | "missed" | "inconclusive" | "not-run";

/** A core, host or microcode on which a subject fails, though it holds on their peers. */
interface Suspect {
  name: string;
  why: string;
  cpu: string;
  host: string;
  /** Only of a core. */
  cpus: number[];
  subject: string;
}

interface Attention {
  severity: "failure" | "warning";
  what:
    | "violation"
    | "missed-fault"
    | "slowdown"
    | "missing"
    | "inconclusive"
    | "unfinished"
    | "silent"
    | "damaged";
  cpu: string;
  host: string;
  subject: string;
  text: string;
  witness: string;
}

interface Machine {
  cpu_model: string;
  cpu_id: string;
  microcode: string;
  architecture: string;
  kernel: string;
  governor: string;
  hypervisor: boolean;
  topology: { summary: string; cpus: Processor[] };
}

/** One CPU of one machine. Two share a core, a cache, a node or a package when those numbers are equal. */
interface Processor {
  id: number;
  core: number;
  l2: number;
  l3: number;
  node: number;
  package: number;
}

interface Host {
  /** Empty for results of the first release. */
  name: string;
  started: string;
  machine: Machine;
  subjects: HostSubject[];
  /** Packed; see `latenciesOf`. */
  latency_map: { cpus: number[]; ns: string };
}

interface HostSubject {
  name: string;
  expect: string;
  status: Status;
  /** Such as "0-3,8". */
  writer_cpus: string;
  reader_cpus: string;
  /** The CPUs of each. */
  failures: number[][];
}

/** A model of CPU. */
interface Cpu {
  id: string;
  name: string;
  machine: Machine;
  hosts: Host[];
  /** The latest result of each. */
  subjects: Subject[];
  benchmarks: Benchmark[];
  /** Oldest first. */
  nights: Night[];
  trends: Trend[];
}

interface Work {
  seconds: number;
  operations: number;
  /** Reads that overlapped a write. */
  overlapped: number;
}

interface Subject {
  name: string;
  expect: string;
  compiler: string;
  flags: string;
  status: Status;
  kind: string;
  started: string;
  cells: Cell[];
  payloads: number[];
  readers: number[];
  placements: string[];
  stress: Stress[];
  witnesses: string[];
}

interface Cell extends Work {
  engine: "run" | "explore";
  /** For an exploration, the memory models. */
  placement: string;
  status: Status;
  kind: string;
  note: string;
  count: number;
}

interface Stress extends Work {
  name: string;
  violations: number;
}

interface Case {
  subject: string;
  payload: number;
  placement: string;
  readers: number;
}

interface Benchmark extends Case {
  started: string;
  writes_per_second: number;
  reads_per_second: number;
  solo_write_ns: number;
  solo_read_ns: number;
  core_to_core_ns: number;
  latency: { percentiles: number[] } & Record<Distribution, number[]>;
}

type Distribution = "read_ns" | "write_ns" | "age_ns";

interface Night {
  started: string;
  campaign: string;
  state: "finished" | "interrupted" | "running";
  seconds: number;
  operations: number;
  core_to_core_ns: number;
  statuses: Record<string, Status>;
  changed: string[];
}

type Measure = "writes_per_second" | "reads_per_second" | "solo_write_ns" | "solo_read_ns" | "read_p99_ns";

/** Parallel arrays; `nights` holds indexes into the CPU's nights. */
interface Trend extends Case, Record<Measure, number[]> {
  nights: number[];
}

/** A witness, with where and how it was found. */
interface Finding {
  id: string;
  cpu: string;
  host: string;
  subject: string;
  engine: "run" | "explore";
  kind: string;
  planted: boolean;
  count: number;
  started: string;
  setting: string;
  replay: string;
  witness: Witness;
  trace: Step[];
  trace_sentence: string;
  places: Step[];
}

/** As in results/schemas/verdict.schema.json. */
interface Witness {
  sentence: string;
  operations: Operation[];
  culprit?: number;
  possible?: { count: number; values: Value[] };
}

interface Operation {
  thread: number | string;
  op: string;
  value: Value;
  result?: Value;
  begin: number;
  end: number | null;
}

type Value = number | string | boolean | null | Value[] | { parts: Part[] };

interface Part {
  offset: number;
  length: number;
  from: number | "untouched" | "unknown";
}

interface Step {
  thread: string;
  what: string;
  where: string;
  lines?: string[];
  note: string;
}

/** All that the URL's hash holds. An empty string is the default. */
interface Route {
  view: string;
  /** The filters: a CPU's id, a host's name, part of a subject's name, and "1" for problems only. */
  cpu: string;
  host: string;
  subject: string;
  problems: string;
  /** The subject's name or the witness's id, on a page about one. */
  id: string;
  metric: string;
  range: string;
}

/** What an element may hold. Strings become text, and lists are flattened. */
type Content = Node | string | false | undefined | Content[];

interface Column<Row> {
  title: string;
  cell: (row: Row) => Content;
  /** "number" aligns right, and "prose" wraps. */
  style?: "number" | "prose";
}

/** A line of a chart. Lines of one `look` have the same colour, dashes and points; null is a gap. */
interface Line {
  label: string;
  look: number;
  values: (number | null)[];
}

interface Plot {
  /** What a screen reader says in place of the picture. */
  description: string;
  labels: string[];
  lines: Line[];
  format: (value: number) => string;
  logarithmic?: boolean;
  /** For each label, what changed there. A change is drawn as a vertical rule. */
  changes?: string[][];
}
