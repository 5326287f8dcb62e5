/**
 * What the page can ask of Python. These types mirror those of `patlang/browser`, which says what
 * each field means. Exact integers are strings, and are never turned into numbers.
 */

export interface Problem {
  severity: "error" | "warning";
  cause: string;
  fix: string | null;
}

export interface PlacedProblem extends Problem {
  start: number;
  end: number;
}

export type Point = [x: number, y: number];

export interface MarkedPattern {
  label: string;
  latex: string;
  legend: string;
  rows: number[][][];
}

export interface Figure {
  kind: "path" | "word" | "columns";
  names: string[];
  points: Point[];
  patterns: MarkedPattern[];
}

export interface PictureFiles {
  svg: string;
  tikz: string;
}

export interface Step {
  name: string;
  rise: number;
  width: number;
}

export interface Marks {
  latex: string | null;
  terms: { latex: string; words: string }[];
  steps: Step[] | null;
  needs_k: boolean;
  figure: Figure | null;
  value: string | null;
  problems: Partial<Record<"family" | "pattern" | "object", PlacedProblem[]>>;
}

export interface TableData {
  header: string[];
  rows: string[][];
  rows_left_out: number;
}

export interface Bar {
  value: string;
  count: string;
  height: number;
}

export interface Distribution {
  table: TableData;
  bars: Bar[];
  mean: string | null;
  variance: string | null;
  csv: string;
  latex: string;
}

export interface Series {
  status: string;
  evidence: string;
  legend: string;
  lines: { name: string; latex: string | null; text: string }[];
  latex: string;
}

export interface Question {
  statistic: string;
  family: string;
}

export interface Statement {
  text: string;
  start: number;
  end: number;
  is_definition: boolean;
  label: string | null;
  latex: string | null;
  question: Question | null;
}

export interface Name {
  name: string;
  kind: string;
}

export interface Outline {
  definitions: string;
  statements: Statement[];
  problems: PlacedProblem[];
  names: Name[];
}

export interface Counterexample {
  figures: Figure[];
  arrow: string;
  files: PictureFiles | null;
  text: string;
  terms: TableData | null;
}

export interface Verdict {
  verdict: "proved" | "checked" | "refuted" | "undecided";
  outcome: string;
  holds: boolean;
  detail: string;
  latex: string;
  counterexample: Counterexample | null;
}

export interface Proof {
  exists: boolean;
  paragraphs: { depth: number; pieces: string[] }[] | null;
  text: string;
  latex: string;
}

export interface Certificate {
  json: string;
  proofs: number;
  omissions: number;
}

export interface Discovery {
  is_found: boolean;
  text: string;
}

export interface SurveyedSeries {
  heading: string;
  series: Series;
  oeis_link: string | null;
}

export interface Remark {
  words: string;
  formulas: string[];
  status: string | null;
}

export interface PatternClass {
  patterns: string[];
  status: string;
  mirror_images: string[];
  series: SurveyedSeries[];
}

export interface Survey {
  family: string;
  count: SurveyedSeries;
  remarks: Remark[];
  classes: PatternClass[];
  transport: Remark[];
  latex: string;
  pat: string;
}

interface OnFamily {
  file: string;
  family: string;
}

interface OnPattern extends OnFamily {
  pattern: string;
}

export interface OnClaim {
  definitions: string;
  claim: string;
}

export interface Actions {
  sketch(request: { pattern: string; item: string }): Marks | null;
  mark(request: OnPattern & { item: string; k: number }): Marks;
  picture(request: OnPattern & { item: string; k: number }): PictureFiles;
  sample(request: OnFamily & { n: number; k: number }): string;
  automaton(request: OnPattern & { item: string }): string;
  distribution(request: OnPattern & { n: number; k: number }): Distribution;
  series(request: OnPattern): Series;
  names(request: { file: string }): Name[];
  outline(request: { file: string }): Outline;
  judge(request: OnClaim): Verdict;
  prove(request: OnClaim): Proof;
  certify(request: { file: string }): Certificate;
  report(request: { file: string }): string;
  discover(request: OnFamily & { statistic: string }): Discovery;
  survey(request: OnFamily & { length: number; map_name: string }): Survey;
}

export type Action = keyof Actions;
export type Arguments<A extends Action> = Parameters<Actions[A]>[0];
export type Answer<A extends Action> = ReturnType<Actions[A]>;
export type Reply<A extends Action> =
  { answer: Answer<A> } | { problem: Problem } | { missing: string };

export interface Progress {
  what: string;
  share: number | null;
}

/** A worker is given one command at a time, and ends each with `done` or `failed`. */
export type Command =
  | { kind: "start"; interpreter: Blob; python: Blob; patlang: Blob }
  | { kind: "install"; archive: Blob; modules: string[] }
  | { kind: "request"; json: string };

export type Message =
  | { kind: "lock"; name: string }
  | ({ kind: "progress" } & Progress)
  | { kind: "done"; json: string }
  | { kind: "failed"; reason: string };
