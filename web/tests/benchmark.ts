/** The size and the speed of the page, beside those of Pyodide alone. Run by `make bench-web`. */

import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { type Browser, expect, type Page, test } from "@playwright/test";
import { field, linkTo } from "./support";

const RUNS = 3;
const KEYSTROKES = 40;
const BARE = "dist/bare";
const PYODIDE_FILES = [
  "pyodide.mjs",
  "pyodide.asm.mjs",
  "pyodide.asm.wasm",
  "pyodide-lock.json",
  "python_stdlib.zip",
];

/** The peer: a page that starts Pyodide, as it is published, in a worker. */
test.beforeAll(() => {
  mkdirSync(BARE, { recursive: true });
  for (const name of PYODIDE_FILES) {
    copyFileSync(`node_modules/pyodide/${name}`, `${BARE}/${name}`);
  }
  const worker = 'import { loadPyodide } from "./pyodide.mjs"; await loadPyodide(); postMessage(0)';
  writeFileSync(`${BARE}/worker.js`, worker);
  const script = `new Worker("worker.js", { type: "module" }).onmessage =
    () => { document.body.id = "started" }`;
  writeFileSync(`${BARE}/index.html`, `<!doctype html><body><script>${script}</script>`);
});

test.afterAll(() => rmSync(BARE, { recursive: true }));

/** Milliseconds by the clock, and of processor time in the page and its workers. */
interface Time {
  clock: number;
  processor: number;
}

/** A function that tells the processor time that pages have used since this call. */
async function processorTimer(browser: Browser): Promise<() => Promise<number>> {
  const session = await browser.newBrowserCDPSession();
  const read = async () => {
    const { processInfo } = await session.send("SystemInfo.getProcessInfo");
    return processInfo.filter(({ type }) => type === "renderer");
  };
  const before = new Map((await read()).map(({ id, cpuTime }) => [id, cpuTime]));
  return async () =>
    (await read()).reduce((sum, { id, cpuTime }) => sum + cpuTime - (before.get(id) ?? 0), 0) *
    1000;
}

/** The time from the start of a first visit until something is on the page. */
async function timeUntil(browser: Browser, address: string, selector: string): Promise<Time> {
  const page = await browser.newPage();
  const processorTime = await processorTimer(browser);
  await page.goto(address, { waitUntil: "commit" });
  const clock = await page.evaluate(
    (selector) =>
      new Promise<number>((resolve) => {
        const look = () => document.querySelector(selector) && resolve(performance.now());
        const changes = { subtree: true, childList: true, attributes: true };
        new MutationObserver(look).observe(document, changes);
        look();
      }),
    selector,
  );
  const processor = await processorTime();
  await page.close();
  return { clock, processor };
}

/** The milliseconds from the press of a key to the frame that has the new marks. */
async function timeKeystroke(page: Page, key: string): Promise<number> {
  const watch = await page.evaluateHandle(() => ({
    time: new Promise<number>((resolve) => {
      const onKey = ({ timeStamp }: Event) => {
        const observer = new MutationObserver(() => {
          observer.disconnect();
          requestAnimationFrame(() => resolve(performance.now() - timeStamp));
        });
        observer.observe(document.querySelector("#picture") as Element, { childList: true });
      };
      window.addEventListener("keydown", onKey, { once: true, capture: true });
    }),
  }));
  await page.keyboard.press(key);
  return watch.evaluate(({ time }) => time);
}

function quantile(numbers: number[], share: number): number {
  const sorted = numbers.toSorted((first, second) => first - second);
  return sorted[Math.round(share * (sorted.length - 1))] ?? Number.NaN;
}

function megabytes(paths: Iterable<string>): string {
  const files = Array.from(paths, (path) => readFileSync(`dist${path}`));
  const total = (sizes: number[]) => (sizes.reduce((sum, size) => sum + size) / 1e6).toFixed(1);
  const gzipped = total(files.map((file) => gzipSync(file).length));
  return `${total(files.map((file) => file.length))} MB, or ${gzipped} MB gzipped`;
}

test("download and keystroke", async ({ browser, page, context }) => {
  const paths = new Set<string>();
  context.on("request", (request) => {
    paths.add(new URL(request.url()).pathname.replace(/\/$/, "/index.html"));
  });
  await page.goto("./");
  await expect(page.locator("#series .badge")).toBeVisible();
  const light = [...paths].filter((path) => !/numerics|graphviz|sympy/.test(path));
  console.log(`download for the first marks: ${megabytes(light)}`);
  console.log(`download for the whole opening example: ${megabytes(paths)}`);

  await field(page, "Pattern").press("End");
  const processorTime = await processorTimer(browser);
  const times: number[] = [];
  for (let i = 0; i < KEYSTROKES; i++) {
    // Five steps are typed and rubbed out, and then five others.
    const step = (i * i) % 7 < 2 ? "U" : "D";
    times.push(await timeKeystroke(page, i % 10 < 5 ? step : "Backspace"));
  }
  const processor = ((await processorTime()) / KEYSTROKES).toFixed(0);
  const [median, slow] = [0.5, 0.95].map((share) => quantile(times, share).toFixed(0));
  console.log(`keystroke, clock: median ${median} ms, 95th percentile ${slow} ms`);
  console.log(`keystroke, processor: mean ${processor} ms`);
  expect(quantile(times, 0.95)).toBeLessThan(100);
});

test("start", async ({ browser }) => {
  test.slow();
  const claim = linkTo({ view: "claims", file: "deutsch(DU) = UU" });
  const bare: Time[] = [];
  const marks: Time[] = [];
  const verdict: Time[] = [];
  for (let run = 0; run < RUNS; run++) {
    bare.push(await timeUntil(browser, "./bare/", "#started"));
    marks.push(await timeUntil(browser, "./", ".occurrence"));
    verdict.push(await timeUntil(browser, claim, ".badge[data-kind=proved]"));
  }
  const median = (times: Time[], kind: keyof Time) =>
    quantile(
      times.map((time) => time[kind]),
      0.5,
    );
  for (const kind of ["clock", "processor"] as const) {
    for (const [name, times] of Object.entries({ bare, marks, verdict })) {
      const ratio = (median(times, kind) / median(bare, kind)).toFixed(2);
      console.log(
        `${name}, ${kind}: ${(median(times, kind) / 1000).toFixed(1)} s, ${ratio} × bare`,
      );
    }
  }
  expect(median(marks, "clock")).toBeLessThan(2 * median(bare, "clock"));
});
