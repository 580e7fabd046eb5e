// Moves through the runs: the controls, the string, and whether the sets of pages nest.
"use strict";
/* global element, counted, drawRun */

/** @param {string} id */
function control(id) {
  return /** @type {HTMLInputElement} */ (document.getElementById(id));
}

/** @type {Run[]} */
const runs = JSON.parse(control("results").textContent || "");
const references = runs[0].steps;
const ROWS_MAX = 6; // of outcomes under the string, and of remarks on nesting
const runsOnTape = runs.length > ROWS_MAX ? [] : runs;

let time = 0; // references done
let asking = false; // the next one is marked, and its victims are hidden

/**
 * The pages held in the smaller memory but not in the larger, after reference `index`.
 * @param {Run} smaller
 * @param {Run} larger
 * @param {number} index
 */
function straysAt(smaller, larger, index) {
  const held = new Set(larger.steps[index].resident);
  return smaller.steps[index].resident
    .flatMap((page) => page === null || held.has(page) ? [] : [page]);
}

// Each policy's neighbouring sizes, and the first time at which their sets do not nest, or 0.
const pairs = runs.slice(1).flatMap((larger, index) => {
  const smaller = runs[index];
  if (smaller.policy !== larger.policy || smaller.frames >= larger.frames) {
    return [];
  }
  const firstBreak = 1 + references.findIndex((_, at) => straysAt(smaller, larger, at).length);
  return [{ smaller, larger, firstBreak }];
});

/** @param {number} now the time to mark */
function drawTape(now) {
  const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
  for (let width = Math.ceil(window.innerWidth / (2 * rem)); width > 0; width--) {
    const from = Math.max(0, Math.min(now - Math.ceil(width / 2), references.length - width));
    const shown = references.slice(from, from + width);
    /** @type {(label: string, kind: string, cell: (index: number) => HTMLElement) => Node} */
    const row = (label, kind, cell) => element("tr", kind, element("th", "", label),
      ...shown.map((_, offset) => {
        const made = cell(from + offset);
        made.classList.toggle("now", from + offset + 1 === now);
        made.onclick = () => goTo(from + offset + 1);
        return made;
      }));
    /** @type {(step: Step) => HTMLElement} */
    const outcome = (step) => element("td", step.fault ? "fault" : "hit", step.fault ? "F" : "•");

    control("tape").replaceChildren(
      row("time", "times", (index) => element("td", "", String(index + 1))),
      row("page", "pages", (index) => element("td", index < now ? "" : "future",
        references[index].page + (references[index].write ? "w" : ""))),
      ...runsOnTape.map((run) => row(`${run.policy}, ${run.frames}`, "",
        (index) => index < time ? outcome(run.steps[index]) : element("td", ""))));
    if (control("tape").offsetWidth <= control("runs").offsetWidth) {
      break;
    }
  }
}

/** @param {typeof pairs[0]} pair */
function drawNesting({ smaller, larger, firstBreak }) {
  const strays = time ? straysAt(smaller, larger, time - 1) : [];
  const few = counted(smaller.frames, "frame");
  const line = strays.length
    ? element("p", "broken", `${smaller.policy}: the sets do not nest. ${strays.join(", ")} ` +
      `${strays.length > 1 ? "are" : "is"} held in ${few} but not in ${larger.frames}.`)
    : element("p", "", `${smaller.policy}: every page held in ${few} is held in ` +
      `${larger.frames} too${firstBreak ? "" : ", at every step"}.`);
  if (firstBreak && firstBreak !== time) {
    const button = element("button", "", `First break: time ${firstBreak}`);
    button.onclick = () => goTo(firstBreak);
    line.append(button);
  }
  return line;
}

function draw() {
  const now = time + Number(asking);
  control("slider").value = String(now);
  control("time").textContent = `time ${now} of ${references.length}`;
  control("next").textContent = asking ? "Reveal" : "Next ▸";
  ["first", "back"].forEach((id) => { control(id).disabled = now === 0; });
  ["next", "next-fault", "last"].forEach((id) => {
    control(id).disabled = time === references.length;
  });

  control("runs").replaceChildren(...runs.map((run) => {
    const pair = pairs.find(({ smaller }) => smaller === run);
    const strays = pair && time ? straysAt(run, pair.larger, time - 1) : [];
    return drawRun(run, { time, coming: asking ? run.steps[time] : null, strays });
  }));
  const told = pairs.length > ROWS_MAX ? pairs.filter((pair) => pair.firstBreak) : pairs;
  control("nesting").replaceChildren(...told.slice(0, ROWS_MAX).map(drawNesting));
  drawTape(now);
}

/**
 * In predict mode, a move that ends on an eviction stops just short of it, unless `reveal`.
 * @param {number} target
 */
function goTo(target, reveal = false) {
  time = Math.max(0, Math.min(target, references.length));
  asking = !reveal && control("predict").checked && time > 0 &&
    runs.some((run) => run.steps[time - 1].evicted.length > 0);
  time -= Number(asking);
  draw();
}

function nextFault() {
  const index = references
    .findIndex((_, at) => at >= time && runs.some((run) => run.steps[at].fault));
  goTo(index < 0 ? references.length : index + 1, asking);
}

/** @type {Object<string, () => void>} */
const actions = {
  first: () => goTo(0),
  back: () => goTo(time + Number(asking) - 1, true),
  next: () => goTo(time + 1, asking),
  "next-fault": nextFault,
  last: () => goTo(references.length, true),
};

// A presenter's clicker sends PageUp and PageDown.
/** @type {Object<string, string>} */
const keys = {
  Home: "first", ArrowLeft: "back", PageUp: "back", ArrowRight: "next", PageDown: "next",
  " ": "next", f: "next-fault", F: "next-fault", End: "last", p: "predict", P: "predict",
};

Object.entries(actions).forEach(([id, action]) => { control(id).onclick = action; });
control("slider").max = String(references.length);
control("slider").oninput = () => goTo(Number(control("slider").value));
control("predict").onchange = () => goTo(time + Number(asking), true);
document.onkeydown = (event) => {
  if (keys[event.key] && !event.ctrlKey && !event.altKey && !event.metaKey) {
    event.preventDefault();
    control(keys[event.key]).click();
  }
};
window.onresize = draw;
goTo(Number.parseInt(window.location.hash.slice(1), 10) || 0, true);

// Inside a lecture, the frame around this page grows to fit it.
const surround = /** @type {HTMLElement|null} */ (window.frameElement);
if (surround) {
  let tallest = 0;
  new ResizeObserver(() => {
    tallest = Math.max(tallest, document.body.offsetHeight);
    window.requestAnimationFrame(() => { surround.style.height = `${tallest + 4}px`; });
  }).observe(document.body);
}
