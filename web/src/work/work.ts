/** All that the user has written. A link holds one of these, and so does the browser's storage. */

export const VIEWS = ["pattern", "claims", "survey"] as const;
export type ViewName = (typeof VIEWS)[number];

export interface Work {
  view: ViewName;
  /** The name and the text of the .pat file. */
  name: string;
  file: string;
  pattern: string;
  family: string;
  /** The path or the word. */
  item: string;
  k: number;
  sampleSize: number;
  tableSize: number;
  surveyFamily: string;
  surveyLength: number;
  surveyMap: string;
}

/** What a field is when a link leaves it out. These values are part of the format of links. */
export const BLANK_WORK: Readonly<Work> = {
  view: "pattern",
  name: "claims.pat",
  file: "",
  pattern: "",
  family: "",
  item: "",
  k: 3,
  sampleSize: 12,
  tableSize: 8,
  surveyFamily: "",
  surveyLength: 2,
  surveyMap: "",
};

export const LARGEST_NUMBER = 1_000_000;

/** The work that some JSON describes, or undefined if it is not of that shape. */
export function workFrom(json: unknown): Work | undefined {
  if (typeof json !== "object" || json === null || Array.isArray(json)) {
    return undefined;
  }
  const given = new Map<string, unknown>(Object.entries(json));
  const fields: Record<string, unknown> = {};
  for (const [key, blank] of Object.entries(BLANK_WORK)) {
    const field = given.get(key) ?? blank;
    if (typeof field !== typeof blank || (typeof field === "number" && !isSize(field))) {
      return undefined;
    }
    fields[key] = field;
  }
  const work = fields as unknown as Work;
  return VIEWS.includes(work.view) ? { ...work, file: withPlainLineEnds(work.file) } : undefined;
}

export function isSize(number: number): boolean {
  return Number.isInteger(number) && number >= 0 && number <= LARGEST_NUMBER;
}

/** The editor ends its lines so, and places in the text must be counted as it counts them. */
export function withPlainLineEnds(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}
