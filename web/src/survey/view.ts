/** The view of a family's survey. It is made only when asked for, as it may take a minute. */

import { Field } from "../editor/field";
import { setNames } from "../editor/language";
import { quickEngine, surveyEngine } from "../engine/engines";
import { byId, note } from "../ui/dom";
import { ResultArea } from "../ui/result";
import { SizeInput } from "../ui/size-input";
import type { View } from "../view";
import type { Session } from "../work/session";
import type { Work } from "../work/work";
import { reportView } from "./report";

const INVITATION =
  "A survey sorts all patterns up to a length into equidistributed classes, and derives the " +
  "generating functions of each. With a map, it also finds what that does to each pattern.";

export class SurveyView implements View {
  readonly #session: Session;
  readonly #family = new Field("survey-family", {
    label: "Family to survey",
    placeholder: "motzkin avoiding UF",
    kind: "family",
    onChange: (surveyFamily) => this.#edit({ surveyFamily }),
    onEnter: () => this.#run(),
  });
  readonly #map = new Field("survey-map", {
    label: "Map",
    placeholder: "none",
    kind: "map",
    onChange: (surveyMap) => this.#edit({ surveyMap }),
    onEnter: () => this.#run(),
  });
  readonly #length = new SizeInput("survey-length", (surveyLength) => this.#edit({ surveyLength }));
  readonly #result = new ResultArea(byId("survey"));
  /** The file as it was when the survey that is shown, or under way, was asked for. */
  #surveyedFile: string | undefined;

  constructor(session: Session) {
    this.#session = session;
    byId("run-survey").addEventListener("click", () => this.#run());
  }

  load(): void {
    const { surveyFamily, surveyMap, surveyLength } = this.#session.work;
    this.#family.set(surveyFamily);
    this.#map.set(surveyMap);
    this.#length.set(surveyLength);
    this.#withdraw();
  }

  show(): void {
    const { file } = this.#session.work;
    if (file !== this.#surveyedFile) {
      this.#withdraw();
    }
    // Completion can do without the names if they fail to come.
    quickEngine.call("names", { file }).then(setNames, () => {});
  }

  /** A survey has an engine of its own, so it goes on. */
  hide(): void {}

  #edit(changes: Partial<Work>): void {
    this.#session.edit(changes);
    this.#withdraw();
  }

  #withdraw(): void {
    this.#surveyedFile = undefined;
    this.#result.show(note(INVITATION));
  }

  #run(): void {
    const { file, surveyFamily, surveyLength, surveyMap } = this.#session.work;
    const request = { file, family: surveyFamily, length: surveyLength, map_name: surveyMap };
    const openAsClaims = (file: string) =>
      this.#session.open({ ...this.#session.work, view: "claims", name: "survey.pat", file });
    this.#surveyedFile = file;
    void this.#result.run(async (options) =>
      reportView(await surveyEngine.call("survey", request, options), openAsClaims),
    );
  }
}
