// Opens real reports in a real browser. scripts/test-browser sets FAMOPT and CHROMIUM to the two programs.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { gunzipSync } from "node:zlib";

import { chromium } from "playwright-core";

/** @typedef {import("playwright-core").Page} Page */

const MARKUP = `</script><img src=x onerror="document.title='ran'">&amp;`;
const WIDTHS = { desktop: 1280, phone: 360 };

const EXPERIMENT = `
name = "study"
seed = 1
replicates = 2
strategies = ["basic", "red", "st1", "st"]
max_times = [2, 10]
family = { functions = 4, products = 5, product_functions = [2, 3] }
cost_grid = { x = [5, 0.2], y = [5], z = [0.2] }
costs = [{ name = ${JSON.stringify(MARKUP)}, x = 1, y = 1, z = 1 }]
`;

/**
 * @param {string} name
 * @param {string[]} functions
 */
function module(name, functions) {
  return { name, functions, fixed_cost: 100, unit_cost: 1, supply: [{ site: MARKUP, fixed_cost: 0, unit_cost: 1 }] };
}

const FAMILY = {
  format: "famopt-instance/1",
  functions: ["a", "b"],
  sites: [{ name: MARKUP }],
  products: [
    { name: "__proto__", functions: ["a"], demand: 1000 },
    { name: `P${MARKUP}`, functions: ["a", "b"], demand: 500 },
  ],
  modules: [module(`M${MARKUP}`, ["a"]), module("B".repeat(80), ["b"])],
};

const folder = mkdtempSync(join(tmpdir(), "famopt-browser-"));
after(() => rmSync(folder, { recursive: true }));
writeFileSync(join(folder, "study.toml"), EXPERIMENT);
writeFileSync(join(folder, "family.json"), JSON.stringify(FAMILY));
for (const command of ["run study.toml", "sweep family.json --strategies basic,st --max-times 1,2"]) {
  execFileSync(process.env.FAMOPT ?? "famopt", command.split(" "), { cwd: folder, stdio: "pipe" });
}

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM,
  // Chromium refuses to start as root with its sandbox.
  chromiumSandbox: process.getuid?.() !== 0,
  args: ["--disable-gpu", "--disable-quic"],
});
after(() => browser.close());

/**
 * Runs `check` on a report, which must raise no error and load nothing but itself.
 * @param {string} name
 * @param {number} width
 * @param {(page: Page) => Promise<void>} check
 */
async function withReport(name, width, check) {
  const page = await browser.newPage({ viewport: { width, height: 800 }, offline: true });
  const url = pathToFileURL(join(folder, "results", name, "report.html")).href;
  /** @type {string[]} */
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => faults.push(message.text()));
  page.on("request", (request) => request.url() === url || faults.push(`loaded ${request.url()}`));
  await page.goto(url);
  await page.locator("#design dl").waitFor();
  await check(page);
  await page.close();
  assert.deepEqual(faults, []);
}

/**
 * The texts of a table's body, row by row.
 * @param {import("playwright-core").Locator} table
 */
function cells(table) {
  return table
    .locator("tbody tr")
    .evaluateAll((rows) => rows.map((row) => Array.from(row.children, (cell) => cell.textContent)));
}

/**
 * Chooses a solve, and waits until it is shown.
 * @param {Page} page
 * @param {Record<string, string>} choices
 */
async function choose(page, choices) {
  for (const [name, value] of Object.entries(choices)) {
    const shown = await page.locator("#design dl").elementHandle();
    await page.locator(`select[name="${name}"]`).selectOption(value);
    await shown?.waitForElementState("hidden");
  }
}

test("a heading sorts its table by number, both ways", () =>
  withReport("study", WIDTHS.desktop, async (page) => {
    const table = page.locator("#table-overview table");
    const times = async () => (await cells(table)).map((row) => row[1]).join(" ");
    const heading = table.getByRole("button", { name: /^T\b/ });
    assert.equal(await times(), "2 10 2 10 2 10 2 10");
    await heading.click();
    assert.equal(await times(), "2 2 2 2 10 10 10 10");
    await heading.press("Enter");
    assert.equal(await times(), "10 10 10 10 2 2 2 2");
    assert.equal(await table.locator("th[aria-sort]").getAttribute("aria-sort"), "descending");
  }));

test("missing numbers sort last, both ways", () =>
  withReport("family", WIDTHS.desktop, async (page) => {
    const table = page.locator("#table-savings table");
    for (let press = 0; press < 2; press++) {
      await table.getByRole("button", { name: /^Cost/ }).click();
      const statuses = (await cells(table)).map((row) => row[2]);
      assert.deepEqual(statuses, ["optimal", "optimal", "infeasible", "infeasible"]);
    }
  }));

test("the design view shows the stored design of the chosen solve", () =>
  withReport("study", WIDTHS.desktop, async (page) => {
    await choose(page, { Configuration: MARKUP, Replicate: "2", Strategy: "St1", T: "10" });
    const lines = gunzipSync(readFileSync(join(folder, "results/study/designs.jsonl.gz")));
    const { design } = `${lines}`
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line))
      .find((row) => row.config === MARKUP && row.replicate === 2 && row.strategy === "st1" && row.max_time === 10);

    const [modules, boms] = await Promise.all((await page.locator("#design table:not(.picture)").all()).map(cells));
    assert.deepEqual(Object.fromEntries(boms.map(([product, bom]) => [product, bom.split(" + ")])), design.boms);
    assert.deepEqual(modules.map(([, name]) => name).sort(), Object.keys(design.production).sort());
  }));

test("the picture shows which module brings each function", async () => {
  await withReport("family", WIDTHS.desktop, async (page) => {
    assert.deepEqual(await cells(page.locator("#design .picture")), [
      ["__proto__", "2", ""],
      [`P${MARKUP}`, "2", "1"],
    ]);
  });
  await withReport("study", WIDTHS.desktop, async (page) => {
    await choose(page, { Replicate: "2", Strategy: "St" });
    const command = "generate study.toml --config C1 --replicate 2".split(" ");
    const family = JSON.parse(`${execFileSync(process.env.FAMOPT ?? "famopt", command, { cwd: folder })}`);
    const rows = await cells(page.locator("#design .picture"));
    for (const { name, functions } of family.products) {
      const row = rows.find(([product]) => product === name) ?? [];
      const ordered = family.functions.filter((/** @type {string} */ _, /** @type {number} */ column) =>
        /^\d/.test(row[column + 1] ?? ""),
      );
      assert.deepEqual(ordered, functions);
    }
    assert.ok((await page.locator("#design .picture .extra").count()) > 0);
  });
});

test("an infeasible solve says so, and shows no design", () =>
  withReport("family", WIDTHS.desktop, async (page) => {
    await choose(page, { T: "1" });
    assert.match(await page.locator("#design dl").innerText(), /^Status\s+infeasible/);
    assert.equal(await page.locator("#design table").count(), 0);
  }));

test("names stay text", async () => {
  await withReport("study", WIDTHS.desktop, async (page) => {
    assert.equal((await cells(page.locator("#table-gap table"))).at(-1)?.[0], MARKUP);
    assert.equal(await page.locator("img").count(), 0);
  });
  await withReport("family", WIDTHS.desktop, async (page) => {
    const modules = page.locator("#design table").first();
    assert.deepEqual(await modules.locator("th").allTextContents(), ["No.", "Module", "Functions", MARKUP, "Used by"]);
    assert.deepEqual((await cells(modules))[1], ["2", `M${MARKUP}`, "a", "1,500", `__proto__, P${MARKUP}`]);
    assert.equal(await page.locator("img").count(), 0);
  });
});

for (const [device, width] of Object.entries(WIDTHS)) {
  for (const name of ["study", "family"]) {
    test(`the ${name} report does not scroll sideways on a ${device}`, () =>
      withReport(name, width, async (page) => {
        const overflow = await page.evaluate(() => {
          for (const details of document.querySelectorAll("details")) details.open = true;
          return document.documentElement.scrollWidth - document.documentElement.clientWidth;
        });
        assert.equal(overflow, 0);
      }));
  }
}
