// The page's content, and how a value is read and written out. No pension is valued here: the warehouse did that.
"use strict";

const content = JSON.parse(document.getElementById("content").textContent);
const slider = { position: content.opening_position };

/** An element. Strings among its children become text, never markup. */
function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value) made.setAttribute(name, value);
  }
  made.append(...children.flat().filter((child) => child !== null && child !== undefined));
  return made;
}

function button(label, onClick) {
  const made = element("button", { type: "button" }, label);
  made.addEventListener("click", onClick);
  return made;
}

function isMoved(value) {
  return value?.by_rate !== undefined;
}

/** A value at a position of the slider. Caveats come as a list of sentences. */
function read(value, position = slider.position) {
  const present = isMoved(value) ? content.by_rate[value.by_rate][position] : value;
  return present?.caveats ? present.caveats.map((place) => content.sentences[place]) : (present ?? null);
}

/** One row's value in one column, with the ends of any range. */
function readCell(column, row, position = slider.position) {
  const part = (name) => read(column[name]?.[row], position);
  return {
    value: part("values"),
    low: part("low"),
    high: part("high"),
    inner_low: part("inner_low"),
    inner_high: part("inner_high"),
  };
}

function isNumeric(column) {
  return !["text", "caveats"].includes(column.style);
}

function withDecimals(number, fewest, most = fewest) {
  const written = Math.abs(number).toLocaleString("en", { minimumFractionDigits: fewest, maximumFractionDigits: most });
  return (number < 0 && /[1-9]/.test(written) ? "−" : "") + written;
}

/** As `pensions explain` quotes it. */
function writeMoney(amount, size) {
  if (size >= 1e9) return `${withDecimals(amount / 1e9, size >= 1e11 ? 0 : 1)}bn`;
  return size >= 1e7 ? `${withDecimals(amount / 1e6, 0)}m` : withDecimals(amount, 0, size >= 100 ? 0 : 2);
}

/** A number in a column's style. The ends of a range are rounded as the value within it is. */
function writeNumber(number, style, within = number) {
  const size = Math.abs(within);
  if (style === "year") return String(Math.floor(number));
  if (style === "count") return withDecimals(number, 0);
  if (style === "rate") return withDecimals(number, 0, 3);
  if (style === "money") return writeMoney(number, size);
  if (style === "small" && size < 1) return withDecimals(number, 1, size < 0.1 ? 3 : 2);
  return (style === "change" && number > 0 ? "+" : "") + withDecimals(number, size >= 100 ? 0 : 1);
}

function writeValue(cell, style) {
  if (cell.value === null) return "–";
  return typeof cell.value === "number" ? writeNumber(cell.value, style) : (cell.value.text ?? String(cell.value));
}

/** The range in brackets, or nothing if there is none or it rounds to one figure. */
function writeRange(cell, style) {
  if (cell.value === null || cell.low === null || cell.high === null) return "";
  const [low, high] = [cell.low, cell.high].map((end) => writeNumber(end, style, cell.value));
  return low === high ? "" : `(${low} to ${high})`;
}

function writeCell(cell, style) {
  return `${writeValue(cell, style)} ${writeRange(cell, style)}`.trim();
}

function caveatList(sentences) {
  return element("ul", { class: "caveats" }, sentences.map((sentence) => element("li", {}, sentence)));
}

function countOfCaveats(sentences, kind = "") {
  const count = `${sentences.length} ${kind}caveat${sentences.length === 1 ? "" : "s"}`;
  const doubts = sentences.filter((sentence) => sentence.includes("In doubt: ")).length;
  return doubts ? `${count}, with ${doubts === 1 ? "1 doubt" : `${doubts} doubts`}` : count;
}

/** A brief has no other view to lead to. */
function canOpen(link) {
  return Boolean(link?.kind) && content.choices[link.kind].some((choice) => choice.key === link.key);
}

function linkTo(kind, key, text) {
  return element("a", { href: `#${new URLSearchParams({ [kind]: key })}` }, text);
}
