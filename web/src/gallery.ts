/** The dialog of examples and of the user's earlier work. */

import { button, byId, html, setChildren } from "./ui/dom";
import { exampleGroups } from "./work/examples";
import type { Session } from "./work/session";
import { discard, type ShelvedWork, wholeShelf } from "./work/shelf";
import { BLANK_WORK, type Work } from "./work/work";

export function setUpGallery(session: Session): void {
  const dialog = byId("gallery") as HTMLDialogElement;

  function card(title: string, description: string, work: Work | ShelvedWork): HTMLElement {
    const choice = button("", () => {
      dialog.close();
      void session.open(work);
    });
    choice.append(html("strong", {}, title), html("span", {}, description));
    return html("li", {}, choice);
  }

  function shelvedCard(shelved: ShelvedWork): HTMLElement {
    const { name, pattern, family } = shelved.work;
    const time = new Date(shelved.time).toLocaleString([], {
      dateStyle: "medium",
      timeStyle: "short",
    });
    const item = card(name, `${time}. ${pattern}${family && ` on ${family}`}`, shelved);
    const remove = () => {
      if (window.confirm(`Delete ${name} of ${time}? This cannot be undone.`)) {
        discard(shelved.id);
        item.remove();
      }
    };
    if (shelved.id !== session.id) {
      item.append(button("×", remove, { class: "remove", "aria-label": `Delete ${name}` }));
    }
    return item;
  }

  function group(heading: string, cards: HTMLElement[]): HTMLElement {
    return html("section", {}, html("h3", {}, heading), html("ul", {}, ...cards));
  }

  byId("open-gallery").addEventListener("click", () => {
    const blank = card("A blank page", "Start from nothing.", BLANK_WORK);
    const groups = exampleGroups().map(({ heading, examples }) =>
      group(
        heading,
        examples.map(({ title, description, work }) => card(title, description, work)),
      ),
    );
    const ownWork = group("Your work", [blank, ...wholeShelf().map(shelvedCard)]);
    setChildren(byId("gallery-groups"), ownWork, ...groups);
    dialog.showModal();
  });
  byId("close-gallery").addEventListener("click", () => dialog.close());
  dialog.addEventListener("click", (event) => event.target === dialog && dialog.close());
}
