/** The view of the .pat file: the editor, and beside it the claim at the cursor. */

import { setNames } from "../editor/language";
import { quickEngine, slowEngine } from "../engine/engines";
import type { OnClaim, Outline, PlacedProblem, Statement } from "../engine/protocol";
import { button, byId, html, note } from "../ui/dom";
import { exportBar } from "../ui/exports";
import { problemView } from "../ui/problems";
import { ProgressView, ResultArea } from "../ui/result";
import type { View } from "../view";
import type { Session } from "../work/session";
import { certificateView } from "./certificate";
import { Details } from "./details";
import { DiscoverForm } from "./discover";
import { ClaimsEditor } from "./editor";
import { Judge, type Standing, summaryOf } from "./judge";
import { Overview } from "./overview";

/** The file is read again once no key has been pressed for so long. */
const READING_DELAY_MS = 200;
const MOST_PROBLEMS_LISTED = 20;

export class ClaimsView implements View {
  readonly #session: Session;
  /** The outline of the text as it stands. It is undefined from an edit until the text is read. */
  #outline: Outline | undefined;
  readonly #editor = new ClaimsEditor({
    onEdit: (file) => {
      this.#session.edit({ file });
      this.#read(READING_DELAY_MS);
    },
    onMove: () => this.#showClaimAtCursor(),
    onOpen: () => this.#openClaimAtCursor(),
  });
  readonly #progress = new ProgressView(() => this.#judge.stop());
  readonly #judge = new Judge(
    () => this.#showStandings(),
    (progress) => this.#progress.update(progress),
  );
  readonly #problems = new ResultArea(byId("file-problems"));
  readonly #fileExport = new ResultArea(byId("file-export"));
  readonly #details = new Details((claim) => this.#judge.retry(claim));
  readonly #overview = new Overview((statement) => {
    this.#editor.moveTo(statement.start);
    this.#openClaimAtCursor();
  });
  readonly #discover: DiscoverForm;

  constructor(session: Session) {
    this.#session = session;
    this.#discover = new DiscoverForm(session, (text) => this.#editor.append(text));
    this.#progress.element.hidden = true;
    byId("judging").append(this.#progress.element);
    byId("resume").addEventListener("click", () => this.#judge.resume());
    byId("certify-file").addEventListener("click", () => {
      void this.#fileExport.run((options) => certificateView(session.work.file, options));
    });
    byId("report-file").addEventListener("click", () => {
      void this.#fileExport.run(async (options) => {
        const text = await slowEngine.call("report", { file: session.work.file }, options);
        return [exportBar("the verdicts", { label: "LaTeX", fileName: "verdicts.tex", text })];
      });
    });
  }

  load(): void {
    this.#outline = undefined;
    this.#editor.load(this.#session.work.file);
    this.#discover.reset();
    byId("file-name").textContent = this.#session.work.name;
  }

  show(): void {
    this.#read(0);
    slowEngine.warmUp();
  }

  hide(): void {
    this.#problems.show();
    this.#judge.want([]);
  }

  /** The claims that could be read. */
  get #claims(): Statement[] {
    return this.#outline?.statements.filter(({ latex }) => latex !== null) ?? [];
  }

  #claimOf(statement: Statement): OnClaim {
    return { definitions: this.#outline?.definitions ?? "", claim: statement.text };
  }

  /** A claim that could not be read has no verdict to wait for. */
  #standingOf(statement: Statement): Standing {
    if (statement.latex !== null) {
      return this.#judge.standingOf(this.#claimOf(statement));
    }
    const problem = this.#outline?.problems.find(
      ({ severity, start }) => severity === "error" && isWithin(start, statement),
    );
    return problem ? { state: "failed", problem, mayRetry: false } : { state: "waiting" };
  }

  #read(delayMs: number): void {
    this.#outline = undefined;
    this.#overview.show([]);
    this.#details.clear();
    this.#fileExport.show();
    void this.#problems.run(async (options) => {
      const outline = await quickEngine.call("outline", { file: this.#session.work.file }, options);
      this.#outline = outline;
      setNames(outline.names);
      this.#discover.setDefinitions(outline.definitions);
      this.#editor.underline(outline.problems);
      this.#judge.want(this.#claims.map((statement) => this.#claimOf(statement)));
      return outline.problems.slice(0, MOST_PROBLEMS_LISTED).map((each) => this.#problemRow(each));
    }, delayMs);
  }

  #problemRow(problem: PlacedProblem): HTMLElement {
    const line = `Line ${this.#editor.lineAt(problem.start)}`;
    const go = button(line, () => this.#editor.moveTo(problem.start), { class: "quiet" });
    return html("div", { class: "problem-row" }, go, problemView(problem));
  }

  #showStandings(): void {
    this.#progress.element.hidden = !this.#judge.isWorking;
    if (!this.#outline) {
      return;
    }
    const claims = this.#outline.statements
      .filter(({ is_definition }) => !is_definition)
      .map((statement) => ({ statement, standing: this.#standingOf(statement) }));
    this.#editor.showVerdicts(
      claims.map(({ statement, standing }) => ({ start: statement.start, ...summaryOf(standing) })),
    );
    this.#overview.show(claims);
    const hasWaiting = this.#claims.some((claim) => this.#standingOf(claim).state === "waiting");
    byId("resume").hidden = this.#judge.isWorking || !hasWaiting;
    this.#showClaimAtCursor();
  }

  /** Show the claim at the cursor; or else the nearest above it; or else the first. */
  #showClaimAtCursor(): void {
    if (!this.#outline) {
      return;
    }
    const { statements } = this.#outline;
    const { cursor } = this.#editor;
    const statement =
      statements.findLast(({ start }) => start <= cursor) ?? this.#claims[0] ?? statements[0];
    if (statement?.question) {
      this.#discover.suggest(statement.question);
    }
    if (statement?.latex) {
      this.#details.show(statement, this.#claimOf(statement), this.#standingOf(statement));
    } else if (statement && !statement.is_definition) {
      this.#details.clear(note("This claim is judged once it and the definitions have no error."));
    } else {
      this.#details.clear(note("Put the cursor on a claim to see what is known of it."));
    }
  }

  #openClaimAtCursor(): void {
    this.#details.openProof();
    byId("claim").focus({ preventScroll: true });
    byId("claim").scrollIntoView({ block: "nearest" });
  }
}

function isWithin(position: number, { start, end }: Statement): boolean {
  return start <= position && position <= end;
}
