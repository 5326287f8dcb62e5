/** The work that the page opens on, and that of the gallery. */

import { capitalised } from "../ui/dom";
import { BLANK_WORK, type Work } from "./work";

const FIRST_CLAIMS = `# Claims are judged as you type. Click a verdict to open it.

"Narayana": count(peaks = p) = narayana(n, p) on dyck for n >= 1

"Deutsch's involution": deutsch(DU) = UU

"A hasty guess": deutsch(UDU) = UUD

# To find a bijection, click on this claim and press Discover.
"Valleys and double rises": DU ~ UU on dyck

# What you define here can be used in the other views too.
let mesas = UF^+D
family peakless = motzkin avoiding UD

"Mesas": mesas = humps on peakless
"First terms": count = 1, 1, 1, 2, 4, 8, 17, 37 on peakless
`;

export const OPENING_WORK: Work = {
  ...BLANK_WORK,
  file: FIRST_CLAIMS,
  pattern: "DD(UD)*UU",
  family: "dyck",
  item: "UUUDUDDUDUDUUUDDUUDDDUDD",
  surveyFamily: "motzkin",
};

export interface Example {
  title: string;
  description: string;
  work: Work;
}

export interface ExampleGroup {
  heading: string;
  examples: Example[];
}

const PATTERNS: Example[] = [
  { title: "Runs of peaks", description: "The opening example.", work: OPENING_WORK },
  patternExample("Humps", "UF*D", "motzkin", "UFFDUUDFUFDDFUD"),
  patternExample("Peaks at even height", "U@(even)D", "dyck", "UUDUUUDDUDDUDDUD"),
  patternExample("Long falls", "D_(>=2)", "air_pockets", "UUUD_2UUD_1UUD_4UD_1"),
  patternExample("A classical pattern", "1-3-2", "permutations", "3615274"),
  patternExample("Descents of Catalan words", "10", "catalan_words", "0121230112010"),
];

/** The .pat files of the repository, as they are when the page is built. */
const FILES = import.meta.glob<string>(
  ["../../../patlang/notation/paper.pat", "../../../examples/**/*.pat"],
  { query: "?raw", import: "default", eager: true },
);

export function exampleGroups(): ExampleGroup[] {
  const paths = Object.keys(FILES).sort();
  const papers = paths.filter((path) => path.includes("/papers/"));
  const others = paths.filter((path) => !papers.includes(path));
  // The longest files, the paper's and that of the OEIS, go first.
  others.sort((first, second) => (FILES[second]?.length ?? 0) - (FILES[first]?.length ?? 0));
  return [
    { heading: "Patterns", examples: PATTERNS },
    { heading: "Files of claims", examples: others.map(fileExample) },
    { heading: "Results from the literature", examples: papers.map(fileExample) },
  ];
}

function patternExample(title: string, pattern: string, family: string, item: string): Example {
  const work = { ...OPENING_WORK, pattern, family, item, tableSize: 7 };
  return { title, description: `${pattern} on ${family}`, work };
}

function fileExample(path: string): Example {
  const file = FILES[path] ?? "";
  const name = path.slice(path.lastIndexOf("/") + 1);
  // A comment that says how to run the file is of no use here.
  const comments = file.match(/^(# .*\n)+/gm) ?? [];
  const firstComment = comments.find((comment) => !comment.startsWith("# Run:")) ?? "";
  return {
    title: titleOf(name),
    description: firstComment.replace(/^# /gm, "").replaceAll("\n", " "),
    work: { ...OPENING_WORK, view: "claims", name, file },
  };
}

function titleOf(fileName: string): string {
  if (fileName === "paper.pat") {
    return "The paper on faro words";
  }
  const words = fileName
    .replace(/\.pat$/, "")
    .replaceAll("_", " ")
    .replace("oeis", "OEIS");
  return capitalised(words);
}
