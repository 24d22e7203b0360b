// Shows the design of any solve. Names are the user's text, so they only ever become text nodes.

/**
 * @typedef {object} Solve
 * @property {string[]} key Its value on each of AXES.
 * @property {string} status
 * @property {string} reason Why it has no design.
 * @property {(number | null)[]} amounts Its value for each of AMOUNTS.
 * @property {number | null} line Where its design is in the designs.
 *
 * @typedef {object} Design
 * @property {Record<string, string[]>} boms Product to modules.
 * @property {Record<string, Record<string, number>>} production Module to site to units.
 */

const AXES = ["Variant", "Configuration", "Replicate", "Strategy", "T", "Solver", "Repeat"];
const AMOUNTS = [
  "Cost",
  "Lower bound",
  "Assembly, fixed",
  "Assembly, variable",
  "Production, fixed",
  "Production, variable",
];

const byName = new Intl.Collator("en", { numeric: true }).compare;
const formatUnits = new Intl.NumberFormat("en").format;
const formatCost = new Intl.NumberFormat("en", { minimumFractionDigits: 2, maximumFractionDigits: 2 }).format;

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {(Node | string)[]} children
 * @param {string} [className]
 */
function element(tag, children, className) {
  const node = document.createElement(tag);
  for (const child of children) node.append(child);
  if (className) node.className = className;
  return node;
}

/**
 * The text that the element of this id holds, gzipped and in base64.
 * @param {string} id
 */
async function unpack(id) {
  const binary = atob(document.getElementById(id)?.textContent ?? "");
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < binary.length; index++) bytes[index] = binary.charCodeAt(index);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).text();
}

/** @type {Promise<string[]> | undefined} */
let designLines;

/**
 * @param {number} line
 * @returns {Promise<Design>}
 */
async function readDesign(line) {
  designLines ??= unpack("designs-data").then((text) => text.split("\n"));
  return JSON.parse((await designLines)[line]).design;
}

/**
 * @param {string} title
 * @param {string[]} columns
 * @param {string[][]} rows
 * @param {(column: number) => string} classOf
 */
function titledTable(title, columns, rows, classOf) {
  const tableRow = (/** @type {"th" | "td"} */ tag, /** @type {string[]} */ texts) =>
    element(
      "tr",
      texts.map((text, column) => element(tag, [text], classOf(column))),
    );
  const body = rows.map((texts) => tableRow("td", texts));
  const table = element("table", [element("thead", [tableRow("th", columns)]), element("tbody", body)]);
  const frame = element("div", [table], "scroll");
  frame.tabIndex = 0;
  return [element("h3", [title]), frame];
}

/** @param {Design} design */
function designTables(design) {
  const boms = Object.entries(design.boms).sort(([a], [b]) => byName(a, b));
  const plans = Object.entries(design.production).sort(([a], [b]) => byName(a, b));
  const sites = [...new Set(plans.flatMap(([, plan]) => Object.keys(plan)))].sort(byName);
  const moduleRows = plans.map(([module, plan]) => [
    module,
    ...sites.map((site) => (Object.hasOwn(plan, site) ? formatUnits(plan[site]) : "–")),
    boms.flatMap(([product, bom]) => (bom.includes(module) ? [product] : [])).join(", "),
  ]);
  const productRows = boms.map(([product, bom]) => [product, bom.join(" + ")]);
  return [
    ...titledTable("Modules, and the units made at each site", ["Module", ...sites, "Used by"], moduleRows, (column) =>
      column === 0 ? "" : column <= sites.length ? "number" : "list",
    ),
    ...titledTable("Bills of materials", ["Product", "Modules"], productRows, (column) => (column ? "list" : "")),
  ];
}

/** @param {Solve} solve */
function facts(solve) {
  const amounts = solve.amounts.map((amount, index) => [AMOUNTS[index], amount === null ? "" : formatCost(amount)]);
  const known = [["Status", solve.status], ["Reason", solve.reason], ...amounts].filter(([, text]) => text);
  return element(
    "dl",
    known.flatMap(([term, text]) => [element("dt", [term]), element("dd", [text])]),
  );
}

/**
 * Fills each menu with the values that exist under the choices before it, and returns the solve that they name.
 * @param {HTMLSelectElement[]} menus
 * @param {Solve[]} solves
 */
function narrow(menus, solves) {
  return menus.reduce((left, menu, axis) => {
    const chosen = menu.value;
    const values = [...new Set(left.map((solve) => solve.key[axis]))];
    menu.replaceChildren(...values.map((value) => new Option(value, value, false, value === chosen)));
    return left.filter((solve) => solve.key[axis] === menu.value);
  }, solves)[0];
}

/**
 * @param {HTMLElement} form
 * @param {HTMLElement} view
 */
async function start(form, view) {
  /** @type {Solve[]} */
  const solves = JSON.parse(await unpack("solves-data"));
  const opening = solves.find((solve) => solve.line !== null) ?? solves[0];
  const menus = AXES.map((name, axis) => {
    const menu = element("select", [new Option(opening.key[axis], opening.key[axis])]);
    menu.name = name;
    const label = element("label", [name, menu]);
    label.hidden = solves.every((solve) => solve.key[axis] === opening.key[axis]);
    form.append(label);
    return menu;
  });

  let latest = opening;
  const show = async () => {
    const solve = (latest = narrow(menus, solves));
    const tables = solve.line === null ? [] : designTables(await readDesign(solve.line));
    // Another solve may have been chosen while the designs were unpacked.
    if (solve === latest) view.replaceChildren(facts(solve), ...tables);
  };
  form.addEventListener("change", show);
  await show();
}

const form = document.getElementById("design-choice");
const view = document.getElementById("design");
if (form && view) {
  start(form, view).catch((error) => view.replaceChildren(`This browser cannot show the designs: ${error}`));
}
