/** The bar that shows what is being downloaded or started. */

import { byId } from "./dom";

interface Load {
  title: string;
  done: number;
  size: number;
}

const loads = new Set<Load>();
/** The downloads since the bar was last empty, so that it does not fall back when one ends. */
let downloads: Load[] = [];

/** Show `title` during a task. If it has a `size` in bytes, it calls `advance` as they come. */
export async function whileLoading<Result>(
  title: string,
  size: number,
  task: (advance: (bytes: number) => void) => Promise<Result>,
): Promise<Result> {
  const load = { title, done: 0, size };
  loads.add(load);
  downloads.push(load);
  show();
  try {
    return await task((bytes) => {
      load.done += bytes;
      show();
    });
  } finally {
    loads.delete(load);
    if (![...loads].some(({ size }) => size > 0)) {
      downloads = [];
    }
    show();
  }
}

function show(): void {
  const bar = byId("loading-bar") as HTMLProgressElement;
  const load = [...loads].find(({ size }) => size > 0) ?? [...loads][0];
  byId("loading").hidden = !load;
  byId("loading-title").textContent = load?.title ?? "";
  if (!load?.size) {
    bar.removeAttribute("value");
    byId("loading-amount").textContent = "";
    return;
  }
  const done = downloads.reduce((sum, { done }) => sum + done, 0);
  const size = downloads.reduce((sum, { size }) => sum + size, 0);
  bar.value = done / size;
  byId("loading-amount").textContent = `${megabytes(done)} of ${megabytes(size)} MB`;
}

function megabytes(bytes: number): string {
  return (bytes / 1e6).toFixed(1);
}
