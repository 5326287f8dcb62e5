import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { defineConfig } from "@playwright/test";

const PORT = 4179;

/** The browser that CHROMIUM names, or else the Chromium on the path. */
function chromium(): string {
  const candidates = (process.env.PATH ?? "").split(delimiter).map((dir) => join(dir, "chromium"));
  const path = process.env.CHROMIUM ?? candidates.find((candidate) => existsSync(candidate));
  if (!path) {
    throw new Error("Chromium is missing: install it, or set CHROMIUM to the path of a browser.");
  }
  return path;
}

export default defineConfig({
  workers: 1,
  reporter: "list",
  // These only end a test that hangs. Speed is the benchmark's business.
  timeout: 300_000,
  expect: { timeout: 120_000 },
  forbidOnly: true,
  projects: [
    { name: "tests", testMatch: "*.test.ts" },
    { name: "benchmark", testMatch: "benchmark.ts" },
  ],
  testDir: "tests",
  use: {
    baseURL: `http://127.0.0.1:${PORT}/`,
    actionTimeout: 120_000,
    launchOptions: { executablePath: chromium(), args: ["--disable-gpu", "--disable-quic"] },
  },
  webServer: {
    // A plain file host, as the page must need no other.
    command: `../.venv/bin/python -m http.server ${PORT} --bind 127.0.0.1 --directory dist`,
    stderr: "ignore",
    url: `http://127.0.0.1:${PORT}/`,
  },
});
