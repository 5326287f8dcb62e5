/** Work as the part of an address after the #. `docs/internals/browser.md` has the format. */

import { type Work, workFrom } from "./work";

const VERSION = "1";
const LONGEST_LINK = 100_000;
/** The most bytes of JSON in a link, and of text in a file. */
export const LARGEST_WORK = 1_000_000;

const DAMAGED = "This link is damaged: it may have been cut short. Ask for it again.";
const OVERSIZED = "This link is too large to open. Ask for the work as a .pat file.";
const NEWER = "This link was made by a later version of patlang, and cannot be opened here.";

export class LinkError extends Error {}

/** The fragment that holds some work, or undefined if it is too large for a link. */
export async function encodeLink(work: Work): Promise<string | undefined> {
  const json = new Blob([JSON.stringify(work)]);
  if (json.size > LARGEST_WORK) {
    return undefined;
  }
  const compressed = json.stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(compressed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const payload = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  const fragment = `v${VERSION}=${payload}`;
  return fragment.length <= LONGEST_LINK ? fragment : undefined;
}

/** The work in a fragment. It throws a `LinkError` with a message for the user. */
export async function decodeLink(fragment: string): Promise<Work> {
  if (fragment.length > LONGEST_LINK) {
    throw new LinkError(OVERSIZED);
  }
  const [, version, payload = ""] = /^v([1-9]\d*)=(.*)$/.exec(fragment) ?? [];
  if (version !== VERSION) {
    throw new LinkError(version ? NEWER : DAMAGED);
  }
  let work: Work | undefined;
  try {
    const binary = atob(payload.replaceAll("-", "+").replaceAll("_", "/"));
    const bytes = Uint8Array.from(binary, (character) => character.charCodeAt(0));
    work = workFrom(JSON.parse(await inflate(bytes)));
  } catch (error) {
    throw error instanceof LinkError ? error : new LinkError(DAMAGED);
  }
  if (!work) {
    throw new LinkError(DAMAGED);
  }
  return work;
}

/** The text in some compressed bytes. A short link can hold a huge text, so it is measured. */
async function inflate(bytes: Uint8Array<ArrayBuffer>): Promise<string> {
  const reader = new Blob([bytes])
    .stream()
    .pipeThrough(new DecompressionStream("deflate"))
    .getReader();
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    size += next.value.length;
    if (size > LARGEST_WORK) {
      await reader.cancel();
      throw new LinkError(OVERSIZED);
    }
    chunks.push(next.value);
  }
  return new TextDecoder("utf-8", { fatal: true }).decode(await new Blob(chunks).arrayBuffer());
}
