"use strict";
// Steps through a recorded frame. page.rs writes the data, and crates/core/src/recorded describes the blobs.

/**
 * @typedef {{x: number, y: number, width: number, height: number}} Area
 * @typedef {{area: Area, blob: [number, number]}} Packed
 * @typedef {Packed & {image: number}} Part
 * @typedef {{name: string, width: number, height: number, is_float: boolean}} Target
 * @typedef {{title: string, clearsColour: boolean, stack: string[], findings: number[], inputs: number[],
 *   targets: number[], earlier: Part[], patches: Part[], coverage: ?(Packed & {tests: string[]}), lookups: Part[]}} Step
 * @typedef {{name: string, kind: string, value: string, digest: number, setter: ?string, writer: ?string,
 *   lines: ?string[]}} Input
 * @typedef {{weight: string, message: string, place: string, notes: string[]}} Finding
 * @typedef {{image: number, x: number, y: number}} Pixel
 */

const NOT_COVERED = 0, PASSED = 255, NO_TEXEL = -32768, MAX_DEPTH = 6, MAX_TOUCHES = 200;

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const stepList = /** @type {HTMLSelectElement} */ (byId("steps"));
const targetList = /** @type {HTMLSelectElement} */ (byId("targets"));
const canvas = /** @type {HTMLCanvasElement} */ (byId("picture"));

/** @type {{picture: ?number, images: Target[], steps: Step[], inputs: Input[], pictures: Record<number, string>, findings: Finding[]}} */
const recorded = JSON.parse(byId("frame").textContent || "");
const blobs = atob(byId("blobs").textContent || "");

/** The image that was shown last, as it is after the steps before `end`. */
let replayed = { image: -1, end: 0, bytes: new Uint8Array() };
/** Each piece of work waits for the one before, since they share `replayed`. */
let pending = Promise.resolve();

/** @param {() => Promise<void>} work */
function enqueue(work) {
  pending = pending.then(work).catch(() => byId("history").replaceChildren("A picture cannot be unpacked."));
}

/**
 * Strings become text, never markup.
 * @param {string} tag
 * @param {(Node | string)[]} children
 */
function make(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

/** @param {Packed} packed */
async function unpack({ blob: [start, length] }) {
  const bytes = new Uint8Array(length).map((_, index) => blobs.charCodeAt(start + index));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/**
 * -1 outside.
 * @param {Area} area
 * @param {Pixel} pixel
 */
function placeIn(area, { x, y }) {
  const column = x - area.x, row = y - area.y;
  return column >= 0 && column < area.width && row >= 0 && row < area.height ? row * area.width + column : -1;
}

/** @param {Target} image */
const pixelBytes = (image) => (image.is_float ? 16 : 4);

/**
 * Visits each new pixel, with its place in the image.
 * @param {Part} patch
 * @param {(place: number, bytes: Uint8Array, start: number) => void} visit
 */
async function eachChange(patch, visit) {
  const { x, y, width, height } = patch.area, image = recorded.images[patch.image], bytes = await unpack(patch);
  let next = width * height;
  for (let index = 0; index < width * height; index++) {
    if (bytes[index]) {
      visit((y + Math.floor(index / width)) * image.width + x + (index % width), bytes, next);
      next += pixelBytes(image);
    }
  }
}

/** @param {number} index @param {number} end */
async function replay(index, end) {
  const image = recorded.images[index], size = pixelBytes(image);
  if (replayed.image !== index || replayed.end > end) {
    replayed = { image: index, end: 0, bytes: new Uint8Array(image.width * image.height * size) };
  }
  const own = replayed.bytes;
  for (const step of recorded.steps.slice(replayed.end, end)) {
    for (const patch of [...step.earlier, ...step.patches].filter((part) => part.image === index)) {
      await eachChange(patch, (place, bytes, start) => {
        for (let byte = 0; byte < size; byte++) own[place * size + byte] = bytes[start + byte];
      });
    }
  }
  replayed.end = end;
  return image.is_float ? new Float32Array(own.buffer) : own;
}

async function paint() {
  canvas.hidden = targetList.hidden = targetList.value === "";
  if (canvas.hidden) return;
  const index = Number(targetList.value), image = recorded.images[index], { width, height } = image;
  const step = recorded.steps[stepList.selectedIndex], values = await replay(index, stepList.selectedIndex + 1);
  const shown = new ImageData(width, height), scale = image.is_float ? 255 : 1;
  /**
   * GL's rows go upwards.
   * @param {number} place
   */
  const start = (place) => 4 * ((height - 1 - Math.floor(place / width)) * width + (place % width));
  for (let place = 0; place < width * height; place++) {
    for (let part = 0; part < 4; part++) shown.data[start(place) + part] = part < 3 ? values[4 * place + part] * scale : 255;
  }
  const isMarking = byId("mark").getAttribute("aria-pressed") === "true";
  for (const patch of step.patches.filter((part) => isMarking && part.image === index)) {
    await eachChange(patch, (place) => shown.data.set([255, 0, 255], start(place)));
  }
  Object.assign(canvas, { width, height });
  canvas.style.setProperty("width", `${width * Math.max(1, Math.floor(400 / Math.max(width, height)))}px`);
  /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d")).putImageData(shown, 0, 0);
}

/** @param {Part[]} patches @param {Pixel} pixel @param {number[]} before */
async function valueAfter(patches, pixel, before) {
  const image = recorded.images[pixel.image];
  let value = before;
  for (const patch of patches.filter((part) => part.image === pixel.image && placeIn(part.area, pixel) >= 0)) {
    await eachChange(patch, (place, bytes, start) => {
      if (place !== pixel.y * image.width + pixel.x) return;
      const own = bytes.slice(start, start + pixelBytes(image));
      value = [...(image.is_float ? new Float32Array(own.buffer) : own)];
    });
  }
  return value;
}

/** @param {number[]} value @param {Pixel} pixel */
function colour(value, pixel) {
  const swatch = make("i"), scale = recorded.images[pixel.image].is_float ? 255 : 1;
  swatch.style.background = `rgb(${value.slice(0, 3).map((part) => Math.round(part * scale))})`;
  return make("span", swatch, `(${value.map((part) => Number(part.toPrecision(4))).join(", ")})`);
}

/**
 * The histories of the texels that a step has read.
 * @param {number} index
 * @param {Pixel} pixel
 * @param {number} depth
 */
async function texelsRead(index, pixel, depth) {
  const parts = [];
  for (const lookup of recorded.steps[index].lookups.filter((own) => depth < MAX_DEPTH && placeIn(own.area, pixel) >= 0)) {
    const [right, up] = new Int16Array((await unpack(lookup)).buffer, 4 * placeIn(lookup.area, pixel), 2);
    if (right !== NO_TEXEL) parts.push(await historyOf({ image: lookup.image, x: pixel.x + right, y: pixel.y + up }, index, depth + 1));
  }
  return parts;
}

/**
 * Of the steps before `end`.
 * @param {Pixel} pixel
 * @param {number} end
 * @param {number} depth
 * @returns {Promise<HTMLElement>}
 */
async function historyOf(pixel, end, depth) {
  const rows = [];
  let value = [0, 0, 0, 0];
  for (const [index, step] of recorded.steps.slice(0, end).entries()) {
    if (!step.targets.includes(pixel.image)) continue;
    const before = await valueAfter(step.earlier, pixel, value), coverage = step.coverage;
    value = await valueAfter(step.patches, pixel, before);
    const place = coverage ? placeIn(coverage.area, pixel) : -1;
    const fate = coverage && place >= 0 ? (await unpack(coverage))[place] : NOT_COVERED;
    if (value === before && fate === NOT_COVERED && !step.clearsColour) continue;
    const link = make("button", String(index + 1)), row = make("li", link, ` ${step.title}: `);
    link.onclick = () => choose(index);
    if (value === before && coverage && fate !== NOT_COVERED && fate !== PASSED) {
      row.append(`stopped by ${coverage.tests[fate - 1]}`);
    } else {
      row.append(...(value === before ? ["it stays "] : [colour(before, pixel), " → "]), colour(value, pixel));
      row.append(...(await texelsRead(index, pixel, depth)));
    }
    rows.push(row);
  }
  const name = `${depth ? "It read texel" : "Pixel"} ${pixel.x},${pixel.y} of ${recorded.images[pixel.image].name}, which is `;
  const hidden = Math.max(0, rows.length - MAX_TOUCHES);
  const remark = rows.length ? `${hidden} earlier steps` : "No step of this frame touched it.";
  return make("div", make("p", name, colour(value, pixel)), make("ul", hidden || !rows.length ? make("li", remark) : "", ...rows.slice(hidden)));
}

/** @param {Finding} finding @param {boolean} open */
function findingCard({ weight, message, place, notes }, open) {
  const card = make("details", make("summary", make("b", weight), ` ${message}`, make("small", place)), ...notes.map((note) => make("p", note)));
  return Object.assign(card, { className: weight, open });
}

/** @param {Input} input */
function inputRow({ name, kind, value, digest, setter, writer }) {
  const png = kind === "texture" && recorded.pictures[digest];
  const picture = png ? Object.assign(make("img"), { alt: "", src: `data:image/png;base64,${png}` }) : "";
  return make("tr", make("td", name), make("td", value, picture), make("td", setter || "", writer ? make("div", `written by ${writer}`) : ""));
}

/** @param {Input} input */
function shaderCard({ name, lines }) {
  const text = (lines || []).map((line, index) => `${String(index + 1).padStart(5)}  ${line}`).join("\n");
  return make("details", make("summary", name), make("pre", text));
}

/** @param {number} index */
function choose(index) {
  const step = recorded.steps[index], inputs = step.inputs.map((input) => recorded.inputs[input]);
  stepList.selectedIndex = index;
  byId("title").textContent = `${index + 1}. ${step.title}`;
  byId("stack").textContent = step.stack.join(" < ");
  byId("findings").replaceChildren(...step.findings.map((finding) => findingCard(recorded.findings[finding], true)));
  targetList.replaceChildren(...step.targets.map((image) => new Option(recorded.images[image].name, String(image))));
  const isNotable = (/** @type {Input} */ input) => Number(input.setter !== null || input.writer !== null);
  inputs.sort((a, b) => isNotable(b) - isNotable(a));
  byId("inputs").replaceChildren(make("tr", ...["Name", "Value", "Set by"].map((word) => make("th", word))), ...inputs.map(inputRow));
  byId("shaders").replaceChildren(...inputs.filter((input) => input.lines).map(shaderCard));
  enqueue(async () => (index === stepList.selectedIndex ? paint() : undefined));
}

function start() {
  for (const [index, step] of recorded.steps.entries()) {
    const className = step.findings.length ? "flagged" : step.patches.length ? "" : "idle";
    stepList.append(Object.assign(new Option(`${index + 1}. ${step.title}`), { className, title: step.title }));
  }
  const placed = new Set(recorded.steps.flatMap((step) => step.findings));
  const others = recorded.findings.filter((_, index) => !placed.has(index)).map((finding) => findingCard(finding, false));
  if (others.length) byId("elsewhere").append(make("h2", "Other findings of the run"), ...others);
  stepList.onchange = () => choose(stepList.selectedIndex);
  targetList.onchange = () => enqueue(paint);
  byId("mark").onclick = () => {
    byId("mark").setAttribute("aria-pressed", String(byId("mark").getAttribute("aria-pressed") !== "true"));
    enqueue(paint);
  };
  canvas.onclick = (event) => {
    const box = canvas.getBoundingClientRect(), image = Number(targetList.value);
    const x = Math.floor(((event.clientX - box.left) / box.width) * canvas.width);
    const y = canvas.height - 1 - Math.floor(((event.clientY - box.top) / box.height) * canvas.height);
    enqueue(async () => byId("history").replaceChildren(await historyOf({ image, x, y }, recorded.steps.length, 0)));
  };
  const last = recorded.steps.map((step) => step.targets[0]).lastIndexOf(Number(recorded.picture));
  if (recorded.steps.length) choose(Math.max(0, last));
}

start();
