// Each kind of block as an element, with an `update` that shows it at the slider's rate.

function showText(block) {
  if (block.style === "heading") return { element: element("h3", { class: block.text === "Its outlook" && "second-page" }, block.text), update() {} };
  const paragraph = element("p");
  const summary = element("summary");
  const caveats = element(block.folded ? "details" : "div");
  return {
    element: element("div", { class: block.text ? block.style : "minor" }, paragraph, caveats),
    update() {
      const sentences = read(block.caveats) ?? [];
      paragraph.textContent = read(block.text);
      paragraph.hidden = !paragraph.textContent;
      summary.textContent = countOfCaveats(sentences, "smaller ");
      caveats.hidden = sentences.length === 0;
      caveats.replaceChildren(...(block.folded ? [summary] : []), caveatList(sentences));
    },
  };
}

function sourceOf(block) {
  return block.source ? element("p", { class: "source credit" }, `Source: ${block.source}`) : "";
}

function showTiles(block) {
  const title = element("p", { class: "title" });
  const tiles = element("dl", { class: "tiles" });
  const tile = (column) => {
    const cell = readCell(column, 0);
    const range = element("span", { class: "range" }, writeRange(cell, column.style));
    return element("div", {}, element("dt", {}, column.heading), element("dd", {}, writeValue(cell, column.style), range));
  };
  return {
    element: element("div", { class: "listing" }, title, tiles, sourceOf(block)),
    update() {
      title.textContent = read(block.title);
      tiles.replaceChildren(...block.columns.map(tile));
    },
  };
}

/** A table with its buttons. A folded one is filled only once it is opened. */
function foldingTable(block, isFolded, onFold = () => {}) {
  const table = new SortableTable(block);
  const update = () => {
    table.element.hidden = isFolded;
    toggle.textContent = isFolded ? "Show the table" : "Hide the table";
    toggle.setAttribute("aria-expanded", !isFolded);
    onFold(isFolded);
    if (!isFolded) table.update();
  };
  const toggle = button("", () => {
    isFolded = !isFolded;
    update();
  });
  const tools = element("div", { class: "tools" }, isFolded || block.type === "chart" ? toggle : null, table.downloadButton());
  return { tools, element: table.element, update };
}

function showTable(block) {
  const title = element("p", { class: "title" });
  const listing = element("div", { class: "listing" });
  const table = foldingTable(block, block.layout === "folded", (isFolded) => listing.classList.toggle("folded", isFolded));
  listing.append(element("div", { class: "title-line" }, title, table.tools), table.element, sourceOf(block));
  return {
    element: listing,
    update() {
      title.textContent = read(block.title);
      table.update();
    },
  };
}

/** Paper has no table to open, so it gets each row's major caveats, or those of a line's last figures. */
function caveatsOfChart(block, column) {
  const rows = block.kind === "lines" ? rowNumbers(block).slice(-1) : rowNumbers(block);
  const names = new Map();
  for (const row of rows) {
    const name = writeValue(readCell(block.columns[0], row), block.columns[0].style);
    for (const sentence of name === block.subject ? [] : (read(column.values[row]) ?? [])) names.set(sentence, [...(names.get(sentence) ?? []), name]);
  }
  const said = [...names].map(([sentence, holders]) => `${holders.join(", ")}: ${sentence}`);
  const remark = block.kind === "bars" ? "* This figure has major caveats" : "Some of these figures have caveats";
  return [
    element("p", { class: "source on-screen" }, `${remark}, which the table gives.`),
    element("p", { class: "source in-brief" }, `${remark}, which the full report gives.`),
    element("div", { class: "on-paper" }, caveatList(said)),
  ];
}

function showChart(block) {
  const caption = element("figcaption");
  const legend = element("ul", { class: "legend", "aria-hidden": "true" });
  const drawing = new Drawing(block);
  const table = foldingTable(block, !block.shows_table);
  const axis = block.kind === "lines" && block.columns[0].style !== "year" ? block.columns[0].heading : null;
  const caveats = block.shows_table ? null : block.columns.find((column) => column.style === "caveats");
  const drawn = element(
    "div",
    { class: "drawn" },
    caption,
    legend,
    drawing.element,
    axis && element("p", { class: "axis-title" }, axis),
    sourceOf(block),
  );
  const remarks = element("div", { class: "remarks" });
  return {
    element: element("figure", { class: block.is_small && "small" }, drawn, remarks, table.tools, table.element),
    drawing,
    update() {
      caption.replaceChildren(read(block.title), " ", element("span", { class: "unit" }, `(${block.unit})`));
      legend.replaceChildren(...drawing.legend());
      remarks.replaceChildren(...(caveats ? caveatsOfChart(block, caveats) : []));
      drawing.update();
      table.update();
    },
  };
}

/** What a block's words mean, but for those in `explained`, to which they are added if they are in view. */
function explainTerms(shown, explained) {
  const isFolded = shown.classList.contains("minor");
  const onScreen = shown.cloneNode(true);
  for (const printed of onScreen.querySelectorAll(".on-paper")) printed.remove();
  const used = content.terms.filter(([pattern]) => !explained.has(pattern) && new RegExp(pattern, "i").test(onScreen.textContent));
  if (!isFolded) for (const [pattern] of used) explained.add(pattern);
  return used.length ? element("p", { class: "source terms" }, used.map(([, meaning]) => meaning).join(" ")) : "";
}

/** The part of the page that shows a list of blocks. */
class Panel {
  constructor(container) {
    this.container = container;
    this.shown = [];
  }

  /** `subject` names the country or plan in what is downloaded. */
  show(blocks, subject) {
    for (const drawing of this.drawings()) drawing.dispose();
    const explained = new Set();
    let heading = null;
    this.shown = blocks
      .filter((block) => block.type !== "chart" || block.columns.some((column) => column.is_drawn))
      .map((block) => {
        if (block.style === "heading") heading = block.text;
        const shown = this.showBlock({ ...block, subject, heading });
        shown.update();
        if (block.style !== "heading") shown.element.append(explainTerms(shown.element, explained));
        return { ...shown, dependsOnSlider: dependsOnSlider(block) };
      });
    this.container.replaceChildren(...this.shown.map((shown) => shown.element));
  }

  showBlock(block) {
    if (block.type === "text") return showText(block);
    if (block.type === "chart") return showChart(block);
    return block.layout === "tiles" ? showTiles(block) : showTable(block);
  }

  followSlider() {
    for (const shown of this.shown) if (shown.dependsOnSlider) shown.update();
  }

  drawings() {
    return this.shown.flatMap((shown) => shown.drawing ?? []);
  }
}
