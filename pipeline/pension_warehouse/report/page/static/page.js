// One view at a time, the slider, and the address that records both.

const byId = (id) => document.getElementById(id);
const panel = new Panel(byId("view"));
const TITLE = document.title;
// The names under which earlier reports' links know some views.
const EARLIER_NAMES = { findings: "league" };
// In pixels: A4 within its margins, and what is left empty when a chart moves to the next page.
const PAGE_HEIGHT = 1009;
const ROOM_FOR_A_BREAK = 300;
// The view that is shown: its part of the address, as [name, key].
let current = null;

/** What an address's part names, as its address, link at the top, title, detail and blocks; or else null. */
function findView(name, key) {
  if (name === "countries") return content.choices.country.length ? findView("country", content.choices.country[0].key) : null;
  if (name === "country" || name === "plan") {
    const choice = name === "country" ? findCountry(key) : content.choices.plan.find((each) => each.key === key);
    const link = name === "country" ? "countries" : "plans";
    return choice ? { part: [name, choice.key], link, title: choice.name, detail: choice.detail, blocks: choice.blocks } : null;
  }
  const link = EARLIER_NAMES[name] ?? name;
  return Object.hasOwn(content.views, link) ? { part: [link, ""], link, detail: "", ...content.views[link] } : null;
}

function address([name, key]) {
  const view = key ? new URLSearchParams({ [name]: key }) : name;
  return `#${view}${slider.position === content.opening_position ? "" : `&rate=${parseFloat(content.rates[slider.position])}`}`;
}

function moveSlider(position) {
  slider.position = byId("rate").value = position;
  byId("rate-shown").textContent = content.rates[position];
  byId("rate").setAttribute("aria-valuetext", content.rates[position]);
  panel.followSlider();
}

function showView(view) {
  const isFirst = current === null;
  if (String(view.part) === String(current)) return;
  current = view.part;
  document.title = `${view.title} – ${TITLE}`;
  byId("title").textContent = view.title;
  byId("detail").textContent = view.detail;
  byId("country-chooser").hidden = view.link !== "countries" || content.choices.country.length < 2;
  byId("plan-chooser").hidden = view.link !== "plans" || content.choices.plan.length === 0;
  if (view.link === "countries") byId("country").value = view.part[1];
  for (const link of document.querySelectorAll("nav a")) link.ariaCurrent = link.hash === `#${view.link}` ? "page" : null;
  byId("plan").value = "";
  searchPlans();
  panel.show(view.blocks, view.part[1] ? view.title : "");
  scrollTo(0, 0);
  // The arrow keys go on through the list of countries.
  if (!isFirst && document.activeElement !== byId("country")) byId("title").focus({ preventScroll: true });
}

/** The address's first part names the view. What it leaves out is as when the page opens. */
function followAddress() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const problems = [];
  const position = content.rates.findIndex((rate) => parseFloat(rate) === Number((asked.get("rate") || "none").replace(",", ".").replace("%", "")));
  moveSlider(position >= 0 ? position : content.opening_position);
  if (asked.has("rate") && position < 0) {
    problems.push(`The slider has no rate ${asked.get("rate")}, so it is at ${content.rates[slider.position]}.`);
  }
  const part = [...asked].find(([name]) => name !== "rate");
  const view = part && findView(...part);
  if (part && !view) problems.push(`This report holds no ${part[1] ? part.join(" ") : `view ${part[0]}`}.`);
  showView(view || findView(...Object.entries(content.opening)[0]));
  byId("notice").textContent = problems.join(" ");
  byId("notice").hidden = problems.length === 0;
}

/** It keeps the reader's rate. */
function openView(name, key) {
  const wanted = address(findView(name, key)?.part ?? [name, key]);
  if (wanted !== location.hash) history.pushState(null, "", wanted);
  followAddress();
}

function followLink(event) {
  const link = event.target.closest("a[href^='#']");
  if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  openView(...[...new URLSearchParams(link.hash.slice(1))][0]);
}

function searchPlans() {
  const found = findPlans(byId("plan").value);
  const item = (plan) => element("li", {}, linkTo("plan", plan.key, plan.name), " ", element("span", {}, plan.detail));
  byId("matches").replaceChildren(...found.map(item));
  const count = found.length === 1 ? "1 plan matches" : `${found.length || "No"} plans match`;
  byId("match-count").textContent = byId("plan").value.trim() ? `${count} among the ${content.choices.plan.length} in this report.` : "";
}

function moveAmongMatches(event) {
  const stops = [byId("plan"), ...byId("matches").querySelectorAll("a")];
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step) {
    event.preventDefault();
    stops[stops.indexOf(event.target) + step]?.focus();
  } else if (event.key === "Enter" && event.target === stops[0]) {
    stops[1]?.click();
  }
}

/** R goes to the slider, and Escape back. Where a letter would be typed, Escape comes first. */
function reachSlider(event) {
  const isTyping = event.target.matches("input[type=search], select");
  if (event.key === "Escape" && (isTyping || event.target === byId("rate"))) byId("title").focus({ preventScroll: true });
  if (event.key.toLowerCase() === "r" && !(isTyping || event.ctrlKey || event.metaKey || event.altKey)) byId("rate").focus();
}

/** A brief with many caveats or reforms prints smaller. It is measured in the style and at the width of paper. */
function fitOnTwoPages() {
  const { body } = document;
  body.style.removeProperty("--shrink");
  [byId("paper").media, body.style.width] = ["all", "180mm"];
  const end = byId("view").getBoundingClientRect().bottom;
  const whole = end - body.getBoundingClientRect().top;
  const outlook = end - document.querySelector(".second-page").getBoundingClientRect().top;
  [byId("paper").media, body.style.width] = ["print", ""];
  body.style.setProperty("--shrink", Math.min(1, (2 * PAGE_HEIGHT - ROOM_FOR_A_BREAK) / whole, (0.95 * PAGE_HEIGHT) / outlook));
}

function setPrinting(isPrinting) {
  if (isPrinting && document.body.classList.contains("brief")) fitOnTwoPages();
  Drawing.isPrinting = isPrinting;
  for (const drawing of panel.drawings()) drawing.fit();
}

function start() {
  const alphabetical = [...content.choices.country].sort((a, b) => a.name.localeCompare(b.name, "en"));
  byId("country").append(...alphabetical.map((country) => element("option", { value: country.key }, country.name)));

  byId("rate").addEventListener("input", (event) => moveSlider(Number(event.target.value)));
  byId("rate").addEventListener("change", () => history.replaceState(null, "", address(current)));
  byId("country").addEventListener("change", (event) => openView("country", event.target.value));
  byId("plan").addEventListener("input", searchPlans);
  byId("plan-chooser").addEventListener("keydown", moveAmongMatches);
  addEventListener("click", followLink);
  addEventListener("keydown", reachSlider);
  addEventListener("open-choice", (event) => openView(event.detail.kind, event.detail.key));
  addEventListener("hashchange", followAddress);
  addEventListener("beforeprint", () => setPrinting(true));
  addEventListener("afterprint", () => setPrinting(false));
  followAddress();
}

start();
