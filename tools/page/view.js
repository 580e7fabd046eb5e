// Draws one run at one moment. It only shows what the results say: no policy is known here.
"use strict";
/* exported element, counted, drawRun */

/**
 * One reference and the state after it, as in `--steps --format json`.
 * @typedef {object} Step
 * @property {string} page
 * @property {boolean} write
 * @property {boolean} fault
 * @property {string[]} evicted
 * @property {(string|null)[]} resident
 * @property {(number|null)[]} dirty
 * @property {(number|null)[]} [accessed]
 * @property {string[]} [reasons]
 * @property {string[]} [written]
 * @property {string[]} [cleaned]
 * @property {boolean} [tick]
 * @property {Object<string, number>} [hands]
 * @property {Object<string, (string|null)[]>} [notes]
 * @property {Object<string, string>} [values]
 * @property {Object<string, string[]>} [lists]
 */

/** @typedef {{policy: string, frames: number, steps: Step[]}} Run */

/**
 * @typedef {object} Moment
 * @property {number} time references done
 * @property {Step|null} coming the next reference, while its outcome is being hidden
 * @property {string[]} strays pages to single out
 */

const FACE_FRAMES_MAX = 16;
const LARGE_FRAMES_MAX = 8;

/**
 * Strings among the children stay text.
 * @param {string} tag
 * @param {string} classes
 * @param {...(Node|string)} children
 */
function element(tag, classes, ...children) {
  const made = document.createElement(tag);
  made.className = classes;
  made.append(...children);
  return made;
}

/**
 * @param {string} tag
 * @param {Object<string, string>} attributes
 * @param {...Node} children
 */
function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
  made.append(...children);
  return made;
}

/**
 * @param {number} count
 * @param {string} noun
 */
function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/**
 * Memory before the first reference. Hands start at frame 0.
 * @param {Run} run
 * @returns {Step}
 */
function emptyStep(run) {
  const nothing = Array(run.frames).fill(null);
  const hands = Object.fromEntries(Object.keys(run.steps[0].hands || {}).map((name) => [name, 0]));
  return {
    page: "", write: false, fault: false, evicted: [], resident: nothing, dirty: nothing, hands,
  };
}

/**
 * @param {Step} step
 * @param {number} index
 * @param {Moment} moment
 */
function drawFrame(step, index, moment) {
  const page = step.resident[index];
  const bits = element("span", "bits");
  const frame = element("div", "frame", element("span", "number", `frame ${index}`),
    element("span", "page", page || ""), bits);
  if (page === null) {
    frame.classList.add("empty");
    return frame;
  }
  if (page === step.page && !moment.coming) {
    frame.classList.add(step.fault ? "loaded" : "used");
  }
  frame.classList.toggle("stray", moment.strays.includes(page));
  for (const [name, values] of Object.entries({ A: step.accessed, D: step.dirty })) {
    if (values) {
      const bit = values[index];
      bits.append(element("span", bit ? "bit set" : "bit", `${name}=${bit}`));
    }
  }
  for (const [name, notes] of Object.entries(step.notes || {})) {
    if (notes[index] !== null) {
      frame.append(element("span", "note", `${name} `, element("b", "", notes[index] || "")));
    }
  }
  return frame;
}

/**
 * The frames in a circle, clockwise from the top, with the hands pointing at them.
 * @param {HTMLElement[]} frames
 * @param {[string, number][]} hands
 * @param {boolean} noted
 */
function drawFace(frames, hands, noted) {
  const radius = frames.length > LARGE_FRAMES_MAX ? 42 : 35; // in hundredths of the side
  const tip = 50 - radius + (frames.length > LARGE_FRAMES_MAX ? 9 : 15);
  const arrow = `M48.7 52V${tip + 7}H46L50 ${tip}L54 ${tip + 7}H51.3V52Z`;
  const dial = shape("svg", { viewBox: "0 0 100 100" },
    shape("circle", { cx: "50", cy: "50", r: String(radius) }),
    ...hands.map(([, frame], order) => shape("g", {
      class: order ? "hand second" : "hand",
      transform: `rotate(${360 * frame / frames.length} 50 50)`,
    }, shape("path", { d: arrow }))));

  frames.forEach((frame, index) => {
    const angle = 2 * Math.PI * index / frames.length;
    frame.style.left = `${50 + radius * Math.sin(angle)}%`;
    frame.style.top = `${50 - radius * Math.cos(angle)}%`;
  });
  const face = element("div", "face", dial, ...frames);
  face.style.setProperty("--side", `${Math.min(18, 10 + frames.length)}rem`);
  face.style.setProperty("--scale", String(Math.min(noted ? 0.85 : 1, 7.5 / frames.length)));
  return face;
}

/**
 * @param {Step} step
 * @param {Moment} moment
 * @param {boolean} noted whether the policy writes beside its pages
 */
function drawFrames(step, moment, noted) {
  const frames = step.resident.map((_, index) => drawFrame(step, index, moment));
  const hands = Object.entries(step.hands || {});
  if (hands.length && frames.length <= FACE_FRAMES_MAX) {
    return drawFace(frames, hands, noted);
  }
  hands.forEach(([name, frame]) => frames[frame].append(element("span", "hand", `▲ ${name}`)));
  const layout = frames.length > LARGE_FRAMES_MAX ? "many" : noted ? "rows" : "";
  return element("div", `frames ${layout}`, ...frames);
}

/** @param {Step} step */
function drawState(step) {
  const state = element("dl", "state");
  const hands = Object.entries(step.hands || {});
  const resident = new Set(step.resident);
  if (hands.length > 1) {
    hands.forEach(([name, frame], order) => state.append(
      element("dt", "", `${order ? "△" : "▲"} ${name}`), element("dd", "", `frame ${frame}`)));
  }
  for (const [name, value] of Object.entries(step.values || {})) {
    state.append(element("dt", "", name), element("dd", "", value));
  }
  for (const [name, pages] of Object.entries(step.lists || {})) {
    const members = pages
      .map((page) => element("span", resident.has(page) ? "member" : "member ghost", page));
    state.append(element("dt", "", name), element("dd", "", ...members));
  }
  if (step.lists) {
    state.append(element("small", "", "The leftmost page leaves first."));
  }
  return state;
}

/**
 * @param {Step} step
 * @param {Moment} moment
 */
function drawVerdict(step, moment) {
  if (moment.coming) {
    const question = moment.coming.evicted.length ? "who goes?" : "no victim";
    return element("p", "verdict", `Page ${moment.coming.page}: ${question}`);
  }
  if (!moment.time) {
    return element("p", "verdict", "Memory is empty");
  }
  const outcome = step.fault ? "fault" : "hit";
  const manner = step.write ? " (write)" : "";
  return element("p", `verdict ${outcome}`, `Page ${step.page}${manner}: ${outcome}`);
}

/** @param {Step} step */
function sentences(step) {
  const told = (step.reasons || []).map((text) => `${text[0].toUpperCase()}${text.slice(1)}.`);
  if (step.fault && !told.length) {
    told.push("It takes a free frame.");
  }
  told.push(...(step.cleaned || []).map((page) => `Write ${page} back, and keep it.`));
  return step.tick ? [...told, "Then the timer ticks."] : told;
}

/**
 * @param {Run} run
 * @param {Moment} moment
 */
function drawRun(run, moment) {
  const step = moment.time ? run.steps[moment.time - 1] : emptyStep(run);
  let faults = 0;
  let written = 0;
  for (const past of run.steps.slice(0, moment.time)) {
    faults += Number(past.fault);
    written += (past.written || []).length;
  }
  const totals = [counted(faults, "fault"), counted(moment.time - faults, "hit")];
  if (written) {
    totals.push(counted(written, "write-back"));
  }
  const story = moment.coming ? [] : sentences(step);
  return element("section", "run",
    element("h2", "", `${run.policy}, ${counted(run.frames, "frame")}`),
    element("p", "totals", totals.join(", ")),
    drawVerdict(step, moment),
    element("p", "story", story.join(" ")),
    drawFrames(step, moment, Boolean(run.steps[0].notes)),
    drawState(step));
}
