import { expect } from "@playwright/test";
import { downloaded, field, latexIn, open, press, test } from "./support";

const PEAKS = { pattern: "UD", family: "dyck", item: "UUDUDDUD" };

test("the opening example has its words, automaton, table, plot and series", async ({ app }) => {
  await open(app, {});
  await press(app, "Gallery");
  await app.getByRole("button", { name: "The opening example" }).click();
  await expect(app.locator(".occurrence")).toHaveCount(2);
  await expect(app.locator("#words")).toContainText("a maximal run of 0 or more UD");
  await expect(app.locator("#automaton .edge").first()).toBeAttached();
  await expect(app.locator("#distribution tr").last()).toHaveText("86107171021");
  await expect(app.locator(".plot rect")).toHaveCount(4);
  await expect(latexIn(app, "#series").first()).toContainText("\\sqrt");
  await expect(app.locator(".katex-error")).toHaveCount(0);
});

test("marks follow the typing, and show their extent", async ({ app }) => {
  await open(app, PEAKS);
  await expect(app.locator(".occurrence")).toHaveCount(3);
  await field(app, "Pattern").press("End");
  await field(app, "Pattern").press("U");
  await expect(app.locator(".occurrence")).toHaveCount(1);
  await app.locator(".occurrence .target").hover({ force: true });
  await expect(app.locator(".extent")).toHaveText("UDU at steps 2 to 4: UDU");
});

test("the keyboard goes through the occurrences in a word", async ({ app }) => {
  await open(app, { pattern: "1-3-2", item: "1423" });
  await expect(app.locator(".word .occurrence")).toHaveCount(2);
  await app.locator("#picture svg").press("ArrowRight");
  await expect(app.locator(".extent")).toHaveText("1-3-2 at places 1, 2, 4: 1 4 3");
});

test("an error is underlined, and no old result stays beside it", async ({ app }) => {
  await open(app, PEAKS);
  await expect(app.locator("#series .badge")).toHaveText("proved");
  await field(app, "Pattern").fill("U(D");
  await expect(app.locator("#pattern-field .cm-lintRange-error")).toHaveText("(");
  await expect(app.locator("#pattern-status")).toContainText("add ')'");
  await expect(app.locator("#series .badge, .plot, .occurrence")).toHaveCount(0);
});

test("a path can be drawn, and sampled", async ({ app }) => {
  await open(app, { ...PEAKS, item: "", sampleSize: 9 });
  await press(app, "Draw");
  await press(app, "Add the step U");
  await expect(app.locator("#pattern-status")).toContainText("not in dyck");
  for (const point of [
    { x: 3, y: -3 },
    { x: 6, y: 0 },
  ]) {
    const { x, y } = await app.locator("#picture svg").evaluate((svg: SVGSVGElement, point) => {
      const { x, y } = DOMPoint.fromPoint(point).matrixTransform(svg.getScreenCTM() ?? undefined);
      return { x, y };
    }, point);
    await app.mouse.click(x, y);
    await expect(app.locator("#picture .letters text")).toHaveCount(point.x);
  }
  await expect(field(app, "Path or word")).toHaveValue("UUUDDD");
  await press(app, "Draw");
  await press(app, "Sample");
  await expect(field(app, "Path or word")).toHaveValue(/^[UD]{18}$/);
});

test("counts are exact past 2^31 and 2^53", async ({ app }) => {
  const binomial = (n: bigint, k: bigint): bigint => (k ? (binomial(n - 1n, k - 1n) * n) / k : 1n);
  for (const n of [24n, 60n]) {
    await open(app, { ...PEAKS, tableSize: Number(n) });
    const narayana = Array.from({ length: Number(n) }, (_, i) => {
      return (binomial(n, BigInt(i)) * binomial(n, BigInt(i + 1))) / n;
    });
    expect(narayana.some((count) => count > (n === 24n ? 2n ** 31n : 2n ** 53n))).toBe(true);
    await expect(app.locator("#distribution td:last-child")).toHaveText(narayana.map(String));
  }
  await open(app, { ...PEAKS, pattern: "3002399751580331 UD" });
  await expect(app.locator("#value")).toContainText(String(2n ** 53n + 1n));
});

test("pictures and formulas can be taken away", async ({ app }) => {
  await open(app, PEAKS);
  expect(await downloaded(app, "Download the picture as SVG")).toContain("<polyline");
  expect(await downloaded(app, "Download the table as LaTeX")).toContain("\\begin{tabular}");
  await press(app, "Copy the series as LaTeX");
  await expect.poll(() => app.evaluate(() => navigator.clipboard.readText())).toContain("\\sqrt");
});
