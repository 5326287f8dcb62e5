/** What is known of a pattern whatever the object: its automaton, distribution and series. */

import { type CallOptions, InputError } from "../engine/engine";
import { slowEngine } from "../engine/engines";
import type { Marks } from "../engine/protocol";
import { byId, type Child, capitalised, note } from "../ui/dom";
import { ResultArea } from "../ui/result";
import { seriesView } from "../ui/series";
import type { Work } from "../work/work";
import { automatonView } from "./automaton";
import { distributionView } from "./distribution";

/** Slow work waits so long for the next keystroke. */
const DELAY_MS = 250;

interface Fact {
  area: ResultArea;
  needsFamily: boolean;
  /** What it depends on, besides the definitions, the family and the pattern. */
  otherInputs(work: Work): unknown[];
  compute(work: Work, options: CallOptions): Promise<Child[]>;
}

export class Facts {
  readonly #facts: Fact[] = [
    {
      area: new ResultArea(byId("automaton")),
      needsFamily: false,
      // Without a family, the object tells whether the pattern is one on paths or on words.
      otherInputs: ({ family, item }) => (family.trim() ? [] : [item]),
      compute: async ({ file, family, pattern, item }, options) => {
        try {
          const dot = await slowEngine.call("automaton", { file, family, pattern, item }, options);
          return await automatonView(dot);
        } catch (error) {
          // The pattern has been read already, so this is no fault of the user's.
          if (error instanceof InputError) {
            return [note(`${capitalised(error.message)}.`)];
          }
          throw error;
        }
      },
    },
    {
      area: new ResultArea(byId("distribution")),
      needsFamily: true,
      otherInputs: ({ tableSize, k }) => [tableSize, k],
      compute: async ({ file, family, pattern, tableSize: n, k }, options) => {
        const request = { file, family, pattern, n, k };
        return distributionView(await slowEngine.call("distribution", request, options), n);
      },
    },
    {
      area: new ResultArea(byId("series")),
      needsFamily: true,
      otherInputs: () => [],
      compute: async ({ file, family, pattern }, options) => [
        seriesView(await slowEngine.call("series", { file, family, pattern }, options)),
      ],
    },
  ];
  /** For each fact that is shown or under way, the inputs that it is for. */
  readonly #inputs = new Map<Fact, unknown[]>();

  /** Take away, at once, what no longer fits the text. */
  withdrawOutdated(work: Work): void {
    for (const [fact, inputs] of this.#inputs) {
      if (inputsOf(fact, work).some((input, i) => input !== inputs[i])) {
        this.#inputs.delete(fact);
        fact.area.withdraw();
      }
    }
  }

  /** Compute what is missing. `marks` tells whether the pattern could be read. */
  update(work: Work, marks: Marks): void {
    for (const fact of this.#facts.filter((fact) => !this.#inputs.has(fact))) {
      if (marks.latex === null) {
        fact.area.withdraw();
      } else if (fact.needsFamily && !work.family.trim()) {
        fact.area.show(note("Name a family to see this."));
      } else {
        this.#inputs.set(fact, inputsOf(fact, work));
        void fact.area.run((options) => fact.compute(work, options), DELAY_MS);
      }
    }
  }

  abandon(): void {
    this.#inputs.clear();
    for (const { area } of this.#facts) {
      area.show();
    }
  }
}

function inputsOf(fact: Fact, work: Work): unknown[] {
  return [work.file, work.family, work.pattern, ...fact.otherInputs(work)];
}
