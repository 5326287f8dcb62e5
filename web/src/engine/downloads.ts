/** The large files. Each is downloaded once, and kept for every worker that needs it. */

import interpreter from "pyodide/pyodide.asm.wasm?url";
import numerics from "../../build/archives/numerics.zip?url";
import patlang from "../../build/archives/patlang.zip?url";
import python from "../../build/archives/python.zip?url";
import sympy from "../../build/archives/sympy.zip?url";
import { whileLoading } from "../ui/loading";

const URLS = { interpreter, python, patlang, numerics, sympy };
export type FileName = keyof typeof URLS;

declare const DOWNLOAD_SIZES: Record<FileName, number>;

export const TITLES: Record<FileName, string> = {
  interpreter: "Python",
  python: "Python",
  patlang: "patlang",
  numerics: "NumPy and FLINT",
  sympy: "SymPy",
};

export class DownloadError extends Error {}

const downloads = new Map<FileName, Promise<Blob>>();

export function download(name: FileName): Promise<Blob> {
  let blob = downloads.get(name);
  if (!blob) {
    blob = fetchWithProgress(name).catch(() => {
      downloads.delete(name);
      throw new DownloadError(`${TITLES[name]} could not be downloaded. Check the connection.`);
    });
    downloads.set(name, blob);
  }
  return blob;
}

function fetchWithProgress(name: FileName): Promise<Blob> {
  const size = DOWNLOAD_SIZES[name];
  return whileLoading(`Downloading ${TITLES[name]}`, size, async (advance) => {
    const response = await fetch(URLS[name]);
    if (!response.ok || !response.body) {
      throw new Error(response.statusText);
    }
    const counter = new TransformStream<Uint8Array, Uint8Array>({
      transform(chunk, controller) {
        advance(chunk.length);
        controller.enqueue(chunk);
      },
    });
    const blob = await new Response(response.body.pipeThrough(counter)).blob();
    if (blob.size !== size) {
      throw new Error("this is not the file that was asked for");
    }
    return blob;
  });
}
