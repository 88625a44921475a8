// Tables that sort, open their caveats and download.

const LONG_TEXT = 30;
const RANGE_ENDS = { low: "low", high: "high", inner_low: "inner band, low", inner_high: "inner band, high" };

function rowNumbers(block) {
  return (block.columns[0]?.values ?? []).map((_, row) => row);
}

function dependsOnSlider(block) {
  const cells = (block.columns ?? []).flatMap((column) => [column.heading, ...column.values]);
  return block.marks_rate || [block.text, block.title, block.caveats, ...cells].some(isMoved);
}

class SortableTable {
  constructor(block) {
    this.block = block;
    this.sort = null;
    this.rowsShown = block.first_rows ?? Infinity;
    this.opened = new Set();
    this.headings = block.columns.map((column) => this.heading(column));
    this.body = element("tbody");
    this.notes = element("ol", { class: "caveats on-paper" });
    this.rest = element("p", { class: "source" });
    this.table = element("table", {}, element("thead", {}, element("tr", {}, this.headings)), this.body);
    this.element = element("div", {}, element("div", { class: "scroll" }, this.table), this.notes, this.rest);
  }

  heading(column) {
    const sorter = button("", () => {
      const descending = this.sort?.column === column ? !this.sort.descending : isNumeric(column);
      this.sort = { column, descending };
      this.update();
    });
    sorter.className = "on-screen";
    // A button is not printed again at the top of each page, but plain text is.
    const printed = element("span", { class: "on-paper" });
    return element("th", { scope: "col", class: isNumeric(column) && "number" }, sorter, printed);
  }

  /** Unknown values come last, whichever way the rest run. */
  sortedRows() {
    const rows = rowNumbers(this.block);
    if (!this.sort) return rows;
    const keys = rows.map((row) => {
      const { value } = readCell(this.sort.column, row);
      return Array.isArray(value) ? value.length : (value?.text ?? value);
    });
    const order = (a, b) => (typeof a === "number" ? a - b : String(a).localeCompare(b, "en", { numeric: true }));
    const known = rows.filter((row) => keys[row] !== null);
    known.sort((a, b) => (this.sort.descending ? -1 : 1) * order(keys[a], keys[b]));
    return [...known, ...rows.filter((row) => keys[row] === null)];
  }

  update() {
    this.table.setAttribute("aria-label", read(this.block.title));
    this.block.columns.forEach((column, place) => {
      const heading = this.headings[place];
      for (const label of heading.children) label.textContent = read(column.heading);
      if (this.sort?.column !== column) heading.removeAttribute("aria-sort");
      else heading.setAttribute("aria-sort", this.sort.descending ? "descending" : "ascending");
    });
    const rows = this.sortedRows();
    // On paper nothing opens, so each caveat gets a number and is printed once, under the table.
    const numbered = [];
    this.body.replaceChildren(...rows.slice(0, this.rowsShown).flatMap((row) => this.lines(row, numbered)));
    this.notes.replaceChildren(...numbered.map((sentence) => element("li", {}, sentence)));
    this.notes.hidden = numbered.length === 0;
    this.rest.hidden = rows.length <= this.rowsShown;
    const showAll = button("Show all", () => {
      this.rowsShown = Infinity;
      this.update();
      this.headings[0].firstChild.focus({ preventScroll: true });
    });
    showAll.className = "on-screen";
    this.rest.replaceChildren(`The first ${this.rowsShown} of ${rows.length} rows. `, showAll);
  }

  /** A row, and under it any caveats. */
  lines(row, numbered) {
    const under = [];
    const cells = this.block.columns.map((column, place) => {
      const cell = readCell(column, row);
      if (column.style !== "caveats") return valueCell(cell, column, place === 0);
      if (cell.value === null) return element("td");
      const opened = element("tr", { class: "opened" }, element("td", { colspan: this.headings.length }, caveatList(cell.value)));
      under.push(opened);
      numbered.push(...cell.value.filter((sentence) => !numbered.includes(sentence)));
      const numbers = cell.value.map((sentence) => numbered.indexOf(sentence) + 1).sort((a, b) => a - b);
      return element("td", {}, this.opener(row, opened, cell.value), element("span", { class: "on-paper" }, `[${inRuns(numbers)}]`));
    });
    return [element("tr", {}, cells), ...under];
  }

  opener(row, opened, sentences) {
    const show = () => {
      opened.hidden = !this.opened.has(row);
      opener.setAttribute("aria-expanded", !opened.hidden);
    };
    const opener = button(countOfCaveats(sentences), () => {
      if (!this.opened.delete(row)) this.opened.add(row);
      show();
    });
    opener.className = "on-screen";
    show();
    return opener;
  }

  downloadButton() {
    return button("Download CSV", () => {
      const title = read(this.block.title);
      const file = new Blob(["\ufeff", asCsv(this.block, this.sortedRows())], { type: "text/csv" });
      const words = [this.block.subject, title, this.block.unit].filter(Boolean).join(" ").replaceAll("%", " pct");
      const name = words.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().replace(/[^a-z0-9.]+/g, "-").slice(0, 120).replace(/^-|-$/g, "");
      const link = element("a", { href: URL.createObjectURL(file), download: `${name}.csv` });
      link.click();
      setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    });
  }
}

/** Ascending numbers as "1–4, 7". */
function inRuns(numbers) {
  const firsts = numbers.filter((number) => !numbers.includes(number - 1));
  const lasts = numbers.filter((number) => !numbers.includes(number + 1));
  return firsts.map((first, run) => (first === lasts[run] ? first : `${first}–${lasts[run]}`)).join(", ");
}

function valueCell(cell, column, isFirst) {
  const text = writeValue(cell, column.style);
  const range = writeRange(cell, column.style);
  const kind = isNumeric(column) ? "number" : text.length > LONG_TEXT ? "long" : text.length <= 10 ? "short" : !isFirst && "middling";
  return element(
    isFirst ? "th" : "td",
    { class: [kind, cell.value?.kind === "plan" && "named"].filter(Boolean).join(" "), scope: isFirst && "row" },
    canOpen(cell.value) ? linkTo(cell.value.kind, cell.value.key, text) : text,
    range ? [" ", element("span", { class: "range" }, range)] : null,
  );
}

/** Every row, unrounded. A file travels without the page, so its last columns say what its figures are, and whose. */
function asCsv(block, rows) {
  const fields = block.columns.flatMap((column) => [
    { heading: read(column.heading), column, part: "value" },
    ...Object.entries(RANGE_ENDS)
      .filter(([end]) => column[end])
      .map(([end, name]) => ({ heading: `${read(column.heading)}: ${name}`, column, part: end })),
  ]);
  const about = [block.subject, block.heading, read(block.title), block.unit, ...(read(block.notes) ?? [])].filter(Boolean).join(" | ");
  const valueOf = ({ column, part }, row) => {
    const value = readCell(column, row)[part];
    return column.style === "year" && value !== null ? Math.floor(value) : value;
  };
  const lines = [
    [...fields.map((field) => field.heading), "About", "Source"],
    ...rows.map((row) => [...fields.map((field) => valueOf(field, row)), about, [block.source, content.release].filter(Boolean).join(" ")]),
  ];
  return lines.map((line) => line.map(csvField).join(",") + "\r\n").join("");
}

/** Text that a spreadsheet would take for a formula gets a leading apostrophe. */
function csvField(value) {
  if (value === null || typeof value === "number") return value ?? "";
  const text = Array.isArray(value) ? value.join(" | ") : (value.text ?? value);
  return `"${(/^[=+\-@\t\r]/.test(text) ? "'" : "") + text.replaceAll('"', '""')}"`;
}
