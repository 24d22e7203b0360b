// Shows the design of any solve. Names are the user's text, so they only ever become text nodes.

/**
 * @typedef {object} Solve
 * @property {string[]} key Its value on each of AXES.
 * @property {string} status
 * @property {string} reason Why it has no design.
 * @property {(number | null)[]} amounts Its value for each of AMOUNTS.
 * @property {number | null} line Where its design is in the designs.
 * @property {number | null} family Where its family's functions are among those of all families.
 *
 * @typedef {object} Functions A function is its position in `names`.
 * @property {string[]} names
 * @property {Record<string, number[]>} products What each product ordered.
 * @property {Record<string, number[]>} modules What each module holds.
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

/** As many as the style sheet of the picture has. */
const COLOURS = 12;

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
 * @param {(Node | string)[][]} rows
 * @param {(column: number) => string} classOf
 */
function titledTable(title, columns, rows, classOf) {
  const tableRow = (/** @type {"th" | "td"} */ tag, /** @type {(Node | string)[]} */ texts) =>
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

/**
 * Products against functions. A cell has the numbers of the modules that bring the function.
 * @param {[string, string[]][]} boms
 * @param {string[]} modules In the order of their numbers.
 * @param {Functions} functions
 */
function picture(boms, modules, functions) {
  const rows = boms.map(([product, bom]) => {
    const name = element("th", [product]);
    name.scope = "row";
    const places = bom.map((module) => modules.indexOf(module)).sort((a, b) => a - b);
    const cells = functions.names.map((_, column) => {
      const bringing = places.filter((place) => functions.modules[modules[place]].includes(column));
      if (bringing.length === 0) return element("td", []);
      const [first, second] = bringing.map((place) => place % COLOURS);
      const numbers = bringing.map((place) => place + 1).join(",");
      if (!functions.products[product].includes(column)) return element("td", [`+${numbers}`], `m${first} extra`);
      return element("td", [numbers], bringing.length > 1 ? `m${first} twice t${second}` : `m${first}`);
    });
    return element("tr", [name, ...cells]);
  });
  const headings = functions.names.map((name) => element("th", [element("span", [name])], "function"));
  const head = element("thead", [element("tr", [element("th", ["Product"]), ...headings])]);
  const frame = element("div", [element("table", [head, element("tbody", rows)], "picture")], "scroll");
  frame.tabIndex = 0;
  const key =
    "A cell has the number of the module that brings the function. A dashed cell with a plus is an extra function, " +
    "which was not ordered. A cell with two numbers is a redundant one.";
  return [element("h3", ["Products and their functions"]), element("p", [key], "note"), frame];
}

/**
 * @param {Design} design
 * @param {Functions | undefined} family
 */
function designTables(design, family) {
  const boms = Object.entries(design.boms).sort(([a], [b]) => byName(a, b));
  const plans = Object.entries(design.production).sort(([a], [b]) => byName(a, b));
  const modules = plans.map(([module]) => module);
  const sites = [...new Set(plans.flatMap(([, plan]) => Object.keys(plan)))].sort(byName);
  const fits =
    family &&
    boms.every(([product]) => Object.hasOwn(family.products, product)) &&
    modules.every((module) => Object.hasOwn(family.modules, module));
  const functions = fits ? family : undefined;

  const moduleRows = plans.map(([module, plan], place) => [
    element("span", [`${place + 1}`], `badge m${place % COLOURS}`),
    module,
    functions?.modules[module].map((held) => functions.names[held]).join(", ") ?? "–",
    ...sites.map((site) => (Object.hasOwn(plan, site) ? formatUnits(plan[site]) : "–")),
    boms.flatMap(([product, bom]) => (bom.includes(module) ? [product] : [])).join(", "),
  ]);
  const columns = ["No.", "Module", "Functions", ...sites, "Used by"];
  const classes = ["", "", "functions", ...sites.map(() => "number"), "list"];
  const productRows = boms.map(([product, bom]) => [product, bom.join(" + ")]);
  return [
    ...titledTable("Modules, and the units made at each site", columns, moduleRows, (column) => classes[column]),
    ...(functions ? picture(boms, modules, functions) : []),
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
  /** @type {[Solve[], Functions[]]} */
  const [solves, families] = JSON.parse(await unpack("solves-data"));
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
    const family = solve.family === null ? undefined : families[solve.family];
    const tables = solve.line === null ? [] : designTables(await readDesign(solve.line), family);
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
