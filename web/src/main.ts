/** Start the page, and switch between its views. */

import "./styles/index.css";
import { ClaimsView } from "./claims/view";
import { setUpGallery } from "./gallery";
import { PatternView } from "./pattern/view";
import { SurveyView } from "./survey/view";
import { setUpToolbar } from "./toolbar";
import { byId } from "./ui/dom";
import type { View } from "./view";
import { OPENING_WORK } from "./work/examples";
import { Session } from "./work/session";
import { VIEWS, type ViewName } from "./work/work";

const KEY_MOVES: Record<string, number> = { ArrowRight: 1, ArrowLeft: -1 };

const session = await Session.start(OPENING_WORK);
const views: Record<ViewName, View> = {
  pattern: new PatternView(session),
  claims: new ClaimsView(session),
  survey: new SurveyView(session),
};
let shownView: View | undefined;

function showCurrentView(): void {
  for (const name of VIEWS) {
    const isCurrent = name === session.work.view;
    byId(`${name}-view`).hidden = !isCurrent;
    byId(`${name}-tab`).ariaSelected = String(isCurrent);
    byId(`${name}-tab`).tabIndex = isCurrent ? 0 : -1;
  }
  shownView?.hide();
  shownView = views[session.work.view];
  shownView.show();
}

function loadWork(): void {
  for (const view of Object.values(views)) {
    view.load();
  }
  showCurrentView();
}

for (const [index, name] of VIEWS.entries()) {
  const tab = byId(`${name}-tab`);
  tab.addEventListener("click", () => {
    if (name !== session.work.view) {
      session.setView(name);
      showCurrentView();
    }
  });
  tab.addEventListener("keydown", (event) => {
    const move = KEY_MOVES[event.key];
    if (move) {
      const neighbour = byId(`${VIEWS.at((index + move) % VIEWS.length)}-tab`);
      neighbour.focus();
      neighbour.click();
    }
  });
}

setUpToolbar(session);
setUpGallery(session);
session.onOpen = loadWork;
loadWork();
