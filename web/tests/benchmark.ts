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

/** The milliseconds from the start of a first visit until something is on the page. */
async function timeUntil(browser: Browser, address: string, selector: string): Promise<number> {
  const page = await browser.newPage();
  await page.goto(address, { waitUntil: "commit" });
  const time = await page.waitForFunction(
    (selector) => document.querySelector(selector) && performance.now(),
    selector,
    { polling: 10 },
  );
  const milliseconds = Number(await time.jsonValue());
  await page.close();
  return milliseconds;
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

test("download", async ({ page, context }) => {
  const paths = new Set<string>();
  context.on("request", (request) => {
    paths.add(new URL(request.url()).pathname.replace(/\/$/, "/index.html"));
  });
  await page.goto("./");
  await expect(page.locator("#series .badge")).toBeVisible();
  const light = [...paths].filter((path) => !/numerics|graphviz|sympy/.test(path));
  console.log(`download for the first marks: ${megabytes(light)}`);
  console.log(`download for the whole opening example: ${megabytes(paths)}`);
});

test("start", async ({ browser }) => {
  const claim = linkTo({ view: "claims", file: "deutsch(DU) = UU" });
  const bare = [];
  const marks = [];
  const verdict = [];
  for (let run = 0; run < RUNS; run++) {
    bare.push(await timeUntil(browser, "./bare/", "#started"));
    marks.push(await timeUntil(browser, "./", ".occurrence"));
    verdict.push(await timeUntil(browser, claim, ".badge[data-kind=proved]"));
  }
  const bareTime = quantile(bare, 0.5);
  for (const [name, times] of Object.entries({ bare, marks, verdict })) {
    const time = quantile(times, 0.5);
    console.log(`${name}: ${(time / 1000).toFixed(2)} s, ${(time / bareTime).toFixed(2)} × bare`);
  }
  expect(quantile(marks, 0.5)).toBeLessThan(2 * bareTime);
});

test("keystroke", async ({ page }) => {
  await page.goto("./");
  await expect(page.locator("#series .badge")).toBeVisible();
  await field(page, "Pattern").press("End");
  const times: number[] = [];
  for (let i = 0; i < KEYSTROKES; i++) {
    // Five steps are typed and rubbed out, and then five others.
    const step = (i * i) % 7 < 2 ? "U" : "D";
    times.push(await timeKeystroke(page, i % 10 < 5 ? step : "Backspace"));
    await page.waitForTimeout(150);
  }
  const [median, slow] = [0.5, 0.95].map((share) => quantile(times, share).toFixed(0));
  console.log(`keystroke: median ${median} ms, 95th percentile ${slow} ms`);
  expect(quantile(times, 0.95)).toBeLessThan(100);
});
