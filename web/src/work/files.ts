/** Reading a file that the user has chosen. */

import { LARGEST_WORK } from "./link";
import { withPlainLineEnds } from "./work";

/** The text of a .pat file. It throws an error with a message for the user. */
export async function readPatFile(file: File): Promise<string> {
  if (file.size > LARGEST_WORK) {
    throw new Error(`${file.name} is larger than 1 MB. Give it to the command patlang verify.`);
  }
  const bytes = new Uint8Array(await file.arrayBuffer());
  try {
    const text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
    if (!text.includes("\0")) {
      return withPlainLineEnds(text);
    }
  } catch {
    // It is refused below, like any other file that is not text.
  }
  throw new Error(`${file.name} is not text in UTF-8. Save it as that, and open it again.`);
}

/** Windows saves text as UTF-16, and says so in the first two bytes. */
function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xff && second === 0xfe) {
    return "utf-16le";
  }
  return first === 0xfe && second === 0xff ? "utf-16be" : "utf-8";
}
