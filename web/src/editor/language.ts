/** Highlighting and completion. They only guess at the text: Python alone reads it. */

import { autocompletion, type Completion, type CompletionContext } from "@codemirror/autocomplete";
import {
  bracketMatching,
  HighlightStyle,
  StreamLanguage,
  type StringStream,
  syntaxHighlighting,
} from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";
import type { Name } from "../engine/protocol";

const KEYWORDS = new Set(
  `let family formula map replace refute on for and avoiding where size if avoids contains empty
  from onto into bijection injection involution equal equinumerous satisfies heights of in at after
  mod odd even balanced count gf popularity avoidance classes sum max min product paths length
  position letter mean variance factor differences first_letter last_letter left_to_right_maxima
  left_to_right_minima right_to_left_maxima right_to_left_minima kdyck identity code`.split(/\s+/),
);

/** The names of the package and of the user's file, as of its latest outline. */
let names: Name[] = [];

export function setNames(latest: Name[]): void {
  names = latest;
}

function token(stream: StringStream): string | null {
  if (stream.match(/^#.*/)) {
    return "comment";
  }
  if (stream.match(/^("[^"]*"|'[^']*'(?=\s*:)|“[^”]*”)/)) {
    return "string";
  }
  if (stream.match(/^([A-Z]+(_(k|\d+))?)+(?![a-z\d])/)) {
    return "atom";
  }
  if (stream.match(/^\p{L}[\p{L}\d_]*/u)) {
    return KEYWORDS.has(stream.current()) ? "keyword" : "variableName";
  }
  if (stream.match(/^\d+/)) {
    return "number";
  }
  return /[-+*^=~<>!|?@$/]/.test(stream.next() ?? "") ? "operator" : null;
}

const highlighting = HighlightStyle.define([
  { tag: tags.comment, class: "token-comment" },
  { tag: tags.string, class: "token-label" },
  { tag: tags.keyword, class: "token-keyword" },
  { tag: tags.atom, class: "token-steps" },
  { tag: tags.number, class: "token-number" },
  { tag: tags.operator, class: "token-operator" },
]);

/** Completion of names: of all, or of those of one kind. */
function completion(onlyKind: string | undefined) {
  return (context: CompletionContext) => {
    const word = context.matchBefore(/(?<![\p{L}_])\p{Ll}[\p{L}\d_]*/u);
    const before = context.matchBefore(/.*/)?.text ?? "";
    const isInCommentOrLabel = /#|^[^"]*"[^"]*$/.test(before);
    // A single letter is more likely a variable than the start of a name.
    const hasBegun = (word?.text.length ?? 0) > 1;
    if (isInCommentOrLabel || !(hasBegun || context.explicit)) {
      return null;
    }
    const isFirstWord = before === (word?.text ?? "");
    const options: Completion[] = names
      .filter(({ kind }) => !(onlyKind && isFirstWord) || kind === onlyKind)
      .map(({ name, kind }) => ({ label: name, detail: kind }));
    if (!(onlyKind && isFirstWord)) {
      options.push(...Array.from(KEYWORDS, (label) => ({ label, boost: -1 })));
    }
    return { from: word?.from ?? context.pos, options, validFor: /^[\p{L}\d_]*$/u };
  };
}

/** With a `kind`, such as "family", only such names are offered for the first word. */
export function patLanguage(kind?: string): Extension {
  return [
    StreamLanguage.define({ token, languageData: { commentTokens: { line: "#" } } }),
    syntaxHighlighting(highlighting),
    bracketMatching(),
    autocompletion({ override: [completion(kind)], icons: false }),
  ];
}
