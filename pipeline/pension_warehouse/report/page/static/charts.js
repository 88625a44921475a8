// Charts that fill their width, and give a row's figures to the pointer or the keyboard.

const LETTER_WIDTH = 7.2;
const LINE_HEIGHT = 14;
const BAR_HEIGHT = 17;
const PRINTED_BAR_HEIGHT = 13;
const MOST_DOTTED_ROWS = 20;
// Vega would warn of each layer that a chart leaves empty, such as that for ranges.
const LOG_ERRORS_ONLY = 1;
const MOST_CAVEATS_IN_TIP = 2;
// Of an A4 page, which is narrower than a US one. Charts are drawn a quarter wider, so that their text prints small.
const PRINTED_WIDTH = 850;

/** A name as lines of at most so many letters. Nothing is cut from it. */
function wrap(text, letters) {
  const pieces = text.split(/\s+/).flatMap((word) => word.match(new RegExp(`.{1,${letters}}`, "gu")) ?? []);
  const lines = [];
  for (const piece of pieces) {
    if (lines.length && lines.at(-1).length + 1 + piece.length <= letters) lines[lines.length - 1] += ` ${piece}`;
    else lines.push(piece);
  }
  return lines;
}

function svgElement(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

class Drawing {
  constructor(block) {
    this.block = block;
    this.kind = content.charts[block.kind];
    this.rows = rowNumbers(block);
    this.series = block.columns.filter((column) => column.is_drawn);
    this.isLines = block.kind === "lines";
    this.hasBars = ["bars", "waterfall"].includes(block.kind);
    this.focus = null;
    this.width = 0;
    this.work = Promise.resolve();
    this.canvas = element("div", { "aria-hidden": "true" });
    this.tip = element("div", { class: "tip", role: "status" });
    this.element = element("div", { class: "drawing", tabindex: "0", role: "application" }, this.canvas, this.tip);
    this.element.addEventListener("pointermove", (event) => this.pointAt(event));
    this.element.addEventListener("pointerdown", (event) => this.pointAt(event));
    this.element.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && this.focusOn(null));
    this.element.addEventListener("click", () => this.openRow());
    this.element.addEventListener("blur", () => this.focusOn(null));
    this.element.addEventListener("keydown", (event) => this.onKey(event));
    this.resizing = new ResizeObserver(() => this.fit());
    this.resizing.observe(this.element);
  }

  /** Vega draws in the background, so changes wait their turn. */
  inTurn(change) {
    this.work = this.work.then(change).catch((error) => console.error(error));
  }

  fit() {
    const printedWidth = this.block.is_small ? PRINTED_WIDTH / 2 : PRINTED_WIDTH;
    const width = Drawing.isPrinting ? printedWidth : this.element.clientWidth;
    if (width === 0 || width === this.width) return;
    this.width = width;
    this.inTurn(() => this.draw());
  }

  /** Each row's name, in lines. The slider may give a row to another country. */
  labels() {
    const letters = Math.floor(Math.min(this.width * 0.36, 300) / LETTER_WIDTH);
    const caveats = this.block.kind === "bars" && this.block.columns.find((column) => column.style === "caveats");
    const label = (row) => writeValue(readCell(this.block.columns[0], row), "text") + (caveats && read(caveats.values[row]) ? "*" : "");
    return this.isLines ? [] : this.rows.map((row) => wrap(label(row), letters));
  }

  async draw() {
    const specification = structuredClone(this.kind.specification);
    const labels = this.labels();
    const places = this.barsInRow() > 1 ? this.series.map((_, place) => place) : [0];
    const values = { labels, places, tick_count: Math.max(3, Math.floor(this.width / 120)) };
    for (const parameter of specification.params) parameter.value = values[parameter.name] ?? parameter.value;
    const rowHeight = Math.max(
      this.hasBars ? (Drawing.isPrinting ? PRINTED_BAR_HEIGHT : BAR_HEIGHT) * places.length + 6 : 22,
      LINE_HEIGHT * Math.max(0, ...labels.map((lines) => lines.length)) + 6,
    );
    specification.width = this.width;
    specification.height = this.isLines ? Math.min(Drawing.isPrinting ? 200 : 300, Math.max(200, this.width * 0.4)) : rowHeight * this.rows.length;
    specification.datasets = this.datasets();
    this.drawn?.finalize();
    // With `ast`, Vega interprets its expressions, as the page's security policy forbids it to compile them.
    const options = { actions: false, renderer: "svg", tooltip: false, ast: true, defaultStyle: false, logLevel: LOG_ERRORS_ONLY };
    this.drawn = await vegaEmbed(this.canvas, specification, options);
  }

  update() {
    const hint = `Chart. The arrow keys give each ${this.isLines ? "point" : "row"}'s figures.`;
    this.element.setAttribute("aria-label", `${read(this.block.title)}, ${this.block.unit}. ${hint}`);
    if (this.isWaitingToUpdate) return;
    this.isWaitingToUpdate = true;
    this.inTurn(async () => {
      this.isWaitingToUpdate = false;
      if (!this.drawn) return;
      for (const [name, rows] of Object.entries(this.datasets())) this.drawn.view.data(name, rows);
      await this.drawn.view.signal("labels", this.labels()).resize().runAsync();
    });
  }

  dispose() {
    this.resizing.disconnect();
    this.inTurn(() => this.drawn?.finalize());
  }

  /** With more series than looks, the looks repeat. */
  lookOf(place) {
    return place % this.kind.colours.length;
  }

  legend() {
    if (this.block.kind === "waterfall" || (this.hasBars && this.series.length === 1)) return [];
    return this.series.map((column, place) => {
      const look = this.lookOf(place);
      const colour = this.kind.colours[look];
      const outline = this.kind.dashes
        ? { d: "M-3,0H3", stroke: colour, "stroke-width": 0.4, "stroke-dasharray": this.kind.dashes[look].map((length) => length / 5) }
        : { d: this.kind.shapes?.[look] ?? "M-2,-1H2V1H-2Z", fill: colour };
      const symbol = svgElement("svg", { viewBox: "-3 -1.3 6 2.6", width: 30, height: 13 }, svgElement("path", outline));
      return element("li", {}, symbol, read(column.heading));
    });
  }

  barsInRow() {
    return Math.max(...this.rows.map((row) => this.series.filter((column) => read(column.values[row]) !== null).length));
  }

  /** A waterfall's bars: each step starts where the last one ended. */
  steps() {
    let level = 0;
    return this.rows.map((row) => {
      const column = this.series.find((each) => each.values[row] !== null);
      const cell = readCell(column, row);
      const isStep = column.style === "change";
      const from = isStep ? level : 0;
      level = from + cell.value;
      const [low, high] = [Math.min(from, level), Math.max(from, level)];
      return { row, low, high, end: high, look: !isStep ? 0 : cell.value > 0 ? 1 : 2, text: writeValue(cell, column.style) };
    });
  }

  points(position) {
    if (this.block.kind === "waterfall") return this.steps();
    const sharesRows = this.barsInRow() > 1;
    const isNarrow = this.width < 600;
    return this.series.flatMap((column, place) =>
      this.rows.map((row) => {
        const cell = readCell(column, row, position);
        const isUnknown = (other) => read(column.values[other], position) === null;
        return {
          ...cell,
          row,
          x: this.xOf(row),
          place: sharesRows ? place : 0,
          series: place,
          look: this.lookOf(place),
          end: cell.value === null ? null : Math.max(0, cell.high ?? cell.value),
          text: cell.value === null ? "" : isNarrow ? writeValue(cell, column.style) : writeCell(cell, column.style),
          // A figure with no neighbour has no line to show it.
          has_dot: this.rows.length <= MOST_DOTTED_ROWS || (isUnknown(row - 1) && isUnknown(row + 1)),
        };
      }),
    );
  }

  xOf(row) {
    return this.isLines ? read(this.block.columns[0].values[row]) : null;
  }

  /** The scale always spans the figures at the opening rate too, so that a bar is seen to shrink. */
  datasets() {
    const points = this.points(slider.position);
    const ends = [...points, ...this.points(content.opening_position)].flatMap((point) => [point.value ?? 0, point.high]);
    const roomForText = this.hasBars ? 1 + (this.width < 600 ? 105 : 140) / this.width : 1;
    return {
      points,
      bounds: [{ value: 0 }, { value: Math.max(0, ...ends) * roomForText }],
      rows: this.rows.map((row) => ({ row, x: this.xOf(row), is_marked: this.block.marks_rate && row === slider.position })),
    };
  }

  /** Where a row's middle is, in pixels from the chart's left edge for lines, and otherwise from its top. */
  offsetOf(row) {
    const view = this.drawn.view;
    const [left, top] = view.origin();
    if (this.isLines) return view.padding().left + left + view.scale("x")(this.xOf(row));
    return view.padding().top + top + view.scale("y")(row) + view.scale("y").bandwidth() / 2;
  }

  pointAt(event) {
    if (!this.drawn) return;
    const box = this.canvas.getBoundingClientRect();
    const offset = this.isLines ? event.clientX - box.left : event.clientY - box.top;
    const distances = this.rows.map((row) => Math.abs(this.offsetOf(row) - offset));
    this.focusOn(distances.indexOf(Math.min(...distances)));
  }

  linkInFocus() {
    const link = this.focus === null ? null : readCell(this.block.columns[0], this.focus).value;
    return canOpen(link) ? link : null;
  }

  openRow() {
    if (this.linkInFocus()) dispatchEvent(new CustomEvent("open-choice", { detail: this.linkInFocus() }));
  }

  onKey(event) {
    const last = this.rows.length - 1;
    const next = Math.min((this.focus ?? -1) + 1, last);
    const previous = Math.max((this.focus ?? 1) - 1, 0);
    const moves = { ArrowRight: next, ArrowDown: next, ArrowLeft: previous, ArrowUp: previous, Home: 0, End: last, Escape: null };
    if (event.key === "Enter") {
      this.openRow();
    } else if (Object.hasOwn(moves, event.key) && this.drawn) {
      event.preventDefault();
      this.focusOn(moves[event.key]);
      this.tip.scrollIntoView({ block: "nearest" });
    }
  }

  focusOn(row) {
    if (row === this.focus) return;
    this.focus = row;
    this.element.style.cursor = this.linkInFocus() ? "pointer" : "";
    this.inTurn(() => this.drawn.view.signal("focus", row ?? -1).runAsync());
    this.tip.replaceChildren(...(row === null ? [] : this.describe(row)));
    if (row === null) return;
    const offset = this.offsetOf(row);
    this.tip.style.left = 0;
    const room = Math.max(0, this.element.clientWidth - this.tip.offsetWidth);
    const beside = offset > this.width / 2 ? offset - this.tip.offsetWidth - 12 : offset + 12;
    const fitsBeside = beside >= 0 && beside <= room;
    this.tip.style.left = `${this.isLines ? Math.max(0, Math.min(room, beside)) : room}px`;
    const top = this.element.getBoundingClientRect().top + offset;
    const isAbove = top + 20 + this.tip.offsetHeight > innerHeight && top > innerHeight / 2;
    const nextToBar = isAbove ? offset - 20 - this.tip.offsetHeight : offset + 20;
    this.tip.style.top = `${!this.isLines ? nextToBar : fitsBeside ? 30 : this.canvas.offsetHeight}px`;
  }

  describe(row) {
    return this.block.columns.flatMap((column) => {
      const cell = readCell(column, row);
      if (cell.value === null) return [];
      if (column.style !== "caveats") {
        return element("p", {}, `${read(column.heading)}: `, element("strong", {}, writeCell(cell, column.style)));
      }
      const rest = cell.value.length - MOST_CAVEATS_IN_TIP;
      return caveatList([...cell.value.slice(0, MOST_CAVEATS_IN_TIP), ...(rest > 0 ? [`${rest} more in the table.`] : [])]);
    });
  }
}
