/**
 * The work that is open, kept in step with the address and the shelf.
 *
 * Each entry of the browser's history has the id of its work. Work is shelved at its first edit,
 * and whatever is opened gets a new id, so opening destroys nothing.
 */

import { announce, complain } from "../ui/notices";
import { decodeLink, encodeLink, LinkError } from "./link";
import { newId, type ShelvedWork, shelve, shelved, wholeShelf } from "./shelf";
import type { ViewName, Work } from "./work";

const ADDRESS_DELAY_MS = 400;

export class Session {
  #current: ShelvedWork;
  #addressTimer: number | undefined;
  #canShelve = true;
  /** Called when other work has been opened. */
  onOpen: () => void = () => {};

  private constructor(first: ShelvedWork) {
    this.#current = first;
    window.addEventListener("popstate", async () => {
      window.clearTimeout(this.#addressTimer);
      this.#switchTo((await workOfAddress()) ?? this.#current);
    });
  }

  /** A session on the work in the address; or else on the latest work; or else on `example`. */
  static async start(example: Work): Promise<Session> {
    const session = new Session((await workOfAddress()) ?? wholeShelf()[0] ?? unshelved(example));
    session.#switchTo(session.#current);
    return session;
  }

  get work(): Readonly<Work> {
    return this.#current.work;
  }

  get id(): string {
    return this.#current.id;
  }

  edit(changes: Partial<Work>): void {
    let { id } = this.#current;
    const onShelf = shelved(id);
    if (onShelf && onShelf.time > this.#current.time) {
      // Another tab has changed this work since, and both versions are kept.
      id = newId();
      history.replaceState({ id }, "");
    }
    this.#current = { id, time: Date.now(), work: { ...this.work, ...changes } };
    const isShelved = shelve(this.#current);
    if (!isShelved && this.#canShelve) {
      complain("This browser cannot keep your work. Save it as a file, or keep its link.");
    }
    this.#canShelve = isShelved;
    this.#writeAddressSoon();
  }

  /** To look at another view is no edit, so it does not put an example on the shelf. */
  setView(view: ViewName): void {
    if (shelved(this.id)) {
      this.edit({ view });
    } else {
      this.#current = { ...this.#current, work: { ...this.work, view } };
      void this.link();
    }
  }

  async open(work: Work | ShelvedWork): Promise<void> {
    const hadEdits = shelved(this.id) !== undefined;
    await this.link();
    history.pushState(null, "");
    this.#switchTo("id" in work ? work : unshelved(work));
    if (hadEdits) {
      announce("Your earlier work is kept in the gallery.");
    }
  }

  /** Bring the address up to date, and return it; or undefined if the work is too large. */
  async link(): Promise<string | undefined> {
    window.clearTimeout(this.#addressTimer);
    const current = this.#current;
    const fragment = await encodeLink(current.work);
    const address = new URL(location.href);
    address.hash = fragment ?? "";
    if (current === this.#current && history.state?.id === current.id) {
      history.replaceState({ id: current.id }, "", address);
    }
    return fragment && address.href;
  }

  #switchTo(next: ShelvedWork): void {
    this.#current = next;
    history.replaceState({ id: next.id }, "");
    void this.link();
    this.onOpen();
  }

  #writeAddressSoon(): void {
    window.clearTimeout(this.#addressTimer);
    this.#addressTimer = window.setTimeout(() => this.link(), ADDRESS_DELAY_MS);
  }
}

function unshelved(work: Work): ShelvedWork {
  return { id: newId(), time: 0, work };
}

/** The work of this entry of the history. The shelf goes first: the address may lag behind it. */
async function workOfAddress(): Promise<ShelvedWork | undefined> {
  const onShelf = typeof history.state?.id === "string" ? shelved(history.state.id) : undefined;
  if (onShelf || !location.hash) {
    return onShelf;
  }
  try {
    return unshelved(await decodeLink(location.hash.slice(1)));
  } catch (error) {
    if (!(error instanceof LinkError)) {
      throw error;
    }
    complain(error.message);
    return undefined;
  }
}
