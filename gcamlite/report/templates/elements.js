// Elements, numbers and tables. Text only ever enters as text nodes, so no name is read as markup.

const byId = (id) => document.getElementById(id);
const sum = (values) => values.reduce((total, value) => total + (value ?? 0), 0);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) if (value != null) element.setAttribute(name, value);
  element.append(...children.flat().filter((child) => child != null && child !== false));
  return element;
}
const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

// Whole numbers from 100 up, three significant digits below, and a dash where there is no figure.
function formatted(value) {
  if (value == null || Number.isNaN(value)) return "–";
  if (typeof value !== "number") return value;
  if (Math.abs(value) < 5e-5) return "0";
  const size = Math.abs(value);
  const digits = size >= 100 ? 0 : Math.min(4, 2 - Math.floor(Math.log10(size)));
  return value.toLocaleString("en-US", { maximumFractionDigits: digits });
}

// Each row starts with its label. A number's cell keeps every digit in its tooltip.
function table(header, rows) {
  const cell = (value) => html("td", { title: Number.isFinite(value) ? +value.toPrecision(6) : null }, formatted(value));
  const head = html("tr", {}, header.map((name) => html("th", { scope: "col" }, name)));
  const body = rows.map(([label, ...cells]) => html("tr", {}, html("th", { scope: "row" }, label), cells.map(cell)));
  return html("div", { class: "scroll" }, html("table", {}, html("thead", {}, head), html("tbody", {}, body)));
}

function drawTable(id, header, rows) {
  byId(id).replaceChildren(table(header, rows));
}

// Fill a <select>; its `selectedIndex` is then a position in `labels`.
function fillSelect(id, labels, selected = 0) {
  byId(id).replaceChildren(...labels.map((label) => html("option", {}, label)));
  byId(id).selectedIndex = selected;
}
