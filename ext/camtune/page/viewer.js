/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The picture: fitted as a JPEG, or zoomed with the stream's own pixels, and beside a held frame.
 * Places are fractions of the picture, and rectangles are x, y, width and height. */

import { WHITE, showHistogram } from './charts.js';
import { $, clamp, onClick, request, save, shared, write } from './common.js';

/** @typedef {{image: ImageBitmap, rect: number[], jpeg?: Uint8Array}} Layer */

/** While zoomed, the JPEG serves only the histogram and the edges of a pan. */
const OVERVIEW_MS = 500;
const WHOLE = [0, 0, 1, 1];

const canvas = $('picture'), pen = canvas.getContext('2d', { willReadFrequently: true });
/** `zoom` is the screen's pixels for each of the stream's, or 0 to fit. */
export const view = { zoom: 0, centre: [0.5, 0.5], /** @type {?number[]} */ probe: null, onDraw: () => {} };
/** @type {?Layer} */
let overview = null, detail = null;
/** @type {?Layer & {pixels: ImageData}} */
let held = null;
let overviewTime = 0;

/** The stream's. @returns {number[]} */
const size = () => [shared.state?.stream.width || 1, shared.state?.stream.height || 1];
/** @param {string} id */
const isPressed = id => $(id).ariaPressed === 'true';

/** The picture's rectangle on the canvas, in its pixels. @returns {number[]} */
export function placement() {
  const room = [canvas.width, canvas.height];
  const scale = view.zoom || Math.min(...size().map((side, i) => room[i] / side));
  const sides = size().map(side => side * scale);

  return [...sides.map((side, i) => Math.round(side <= room[i] ? (room[i] - side) / 2
    : clamp(room[i] / 2 - view.centre[i] * side, room[i] - side, 0))), ...sides];
}

/** @param {number[]} rect @returns {number[]} On the canvas. */
export function toCanvas(rect) {
  const [left, top, width, height] = placement();
  return [left + rect[0] * width, top + rect[1] * height, rect[2] * width, rect[3] * height];
}

/** @param {number[]} point On the canvas. @returns {number[]} */
export const toPlace = point => point.map((at, i) => (at - placement()[i]) / placement()[i + 2]);

/** Brings @place to @point of the canvas, as far as the edges allow. @param {number[]} place @param {number[]} point */
export function moveTo(place, point) {
  view.centre = [canvas.width, canvas.height].map((room, i) => place[i] + (room / 2 - point[i]) / placement()[i + 2]);
  draw();
}

/** In whole pixels of a picture of @sides, at least one. @param {number[]} rect @param {number[]} sides */
function toPixels(rect, sides) {
  const from = sides.map((side, i) => clamp(Math.floor(rect[i] * side + 1e-6), 0, side - 1));
  return [...from, ...sides.map((side, i) =>
    clamp(Math.ceil((rect[i] + rect[i + 2]) * side - 1e-6), from[i] + 1, side) - from[i])];
}

/** @param {number[]} [part] In pixels. @returns {Promise<?ImageData>} Null before the first frame. */
async function fetchPixels(part) {
  const bytes = new Uint8Array(await (await request(part ? `pixels?${part}` : 'pixels')).arrayBuffer());
  const head = /^P6\n(\d+) (\d+)\n255\n/.exec(String.fromCharCode(...bytes.subarray(0, 24)));
  if (!head)
    return null;
  const image = new ImageData(Number(head[1]), Number(head[2])), { data } = image;

  for (let from = head[0].length, to = 0; to < data.length; data[to++] = 255) {
    data[to++] = bytes[from++];
    data[to++] = bytes[from++];
    data[to++] = bytes[from++];
  }
  return image;
}

/** @returns {Promise<ImageData>} */
async function fetchFrame() {
  const pixels = await fetchPixels();
  if (!pixels)
    throw new Error('There is no picture yet.');
  return pixels;
}

function markClipping() {
  const image = pen.getImageData(0, 0, canvas.width, canvas.height), { data } = image;

  for (let i = 0; i < data.length; i += 4) {
    const most = Math.max(data[i], data[i + 1], data[i + 2]);
    if (data[i + 3] && (most >= WHITE || most <= 255 - WHITE)) {
      data[i] = most >= WHITE ? 255 : 0;
      data[i + 1] = 0;
      data[i + 2] = 255 - data[i];
    }
  }
  pen.putImageData(image, 0, 0);
}

export function draw() {
  const [left, , width] = placement();

  pen.clearRect(0, 0, canvas.width, canvas.height);
  pen.imageSmoothingEnabled = !view.zoom;
  for (const layer of [overview, view.zoom && detail].filter(Boolean))
    pen.drawImage(layer.image, ...toCanvas(layer.rect).map(Math.round));
  if (held) {
    pen.save();
    pen.beginPath();
    pen.rect(0, 0, splitAt(), canvas.height);
    pen.clip();
    pen.drawImage(held.image, ...toCanvas(WHOLE).map(Math.round));
    pen.restore();
  }
  if (isPressed('clipping') && canvas.width && canvas.height)
    markClipping();
  $('stage').style.setProperty('--margin', `${Math.max(left, 0) / devicePixelRatio}px`);
  $('stage').classList.toggle('zoomed', width > canvas.width || placement()[3] > canvas.height);
  view.onDraw();
}

/** The canvas's column up to which the held frame is shown; null without one. */
export function splitAt() {
  const margin = Math.max(placement()[0], 0);
  return held && Math.round(margin + $('split').valueAsNumber * (canvas.width - 2 * margin));
}

/** @param {number[]} rgb sRGB codes. @returns {number[]} CIELAB, for D65. */
function toLab(rgb) {
  const linear = rgb.map(code => code <= 10.31 ? code / 3294.6 : ((code / 255 + 0.055) / 1.055) ** 2.4);
  const [x, y, z] = [[0.4339, 0.3762, 0.1899], [0.2126, 0.7152, 0.0722], [0.0178, 0.1095, 0.8727]]
    .map(row => row.reduce((sum, weight, c) => sum + weight * linear[c], 0))
    .map(t => t > 216 / 24389 ? Math.cbrt(t) : (t * 24389 / 27 + 16) / 116);
  return [116 * y - 16, 500 * (x - y), 200 * (y - z)];
}

/** Noise is each colour's standard deviation. @param {ImageData} image @param {number[]} part @returns {string} */
function describePatch({ data, width }, [left, top, columns, rows]) {
  const sums = [0, 0, 0], squares = [0, 0, 0], count = columns * rows;
  const list = numbers => numbers.map(n => (Math.round(n * 10) / 10).toFixed(1)).join(' ');

  for (let i = 0; i < count; i++) {
    const at = 4 * ((top + Math.floor(i / columns)) * width + left + i % columns);
    for (let c = 0; c < 3; c++) {
      sums[c] += data[at + c];
      squares[c] += data[at + c] ** 2;
    }
  }
  const mean = sums.map(sum => sum / count);
  const noise = squares.map((sum, c) => Math.sqrt(Math.max(sum / count - mean[c] ** 2, 0)));
  return `RGB ${list(mean)} · noise ${list(noise)} · Lab ${list(toLab(mean))}`;
}

async function updateProbe() {
  const { probe } = view, part = probe && toPixels(probe, size());
  const pixels = part && await fetchPixels(part);
  if (probe !== view.probe)
    return;
  const lines = pixels ? [`${part[2]}×${part[3]} pixels at ${part[0]}, ${part[1]}`,
    (held ? 'Live ' : '') + describePatch(pixels, [0, 0, part[2], part[3]])] : [];

  if (pixels && held)
    lines.push(`Held ${describePatch(held.pixels, toPixels(probe, [held.pixels.width, held.pixels.height]))}`);
  write($('reading'), lines.join('\n'));
}

/** @returns {Promise<boolean>} Whether there is another picture. */
async function updateOverview() {
  const jpeg = new Uint8Array(await (await request('picture')).arrayBuffer()), last = overview?.jpeg;

  overviewTime = performance.now();
  if (!jpeg.length || (jpeg.length === last?.length && jpeg.every((byte, i) => byte === last[i])))
    return false;
  const image = await createImageBitmap(new Blob([jpeg]));

  overview?.image.close();
  overview = { image, rect: WHOLE, jpeg };
  return true;
}

async function updateDetail() {
  const [from, to] = [toPlace([0, 0]), toPlace([canvas.width, canvas.height])], sides = size();
  const part = toPixels([...from, to[0] - from[0], to[1] - from[1]], sides);
  const pixels = await fetchPixels(part), image = pixels && await createImageBitmap(pixels);

  detail?.image.close();
  detail = image && { image, rect: part.map((number, i) => number / sides[i % 2]) };
}

export async function updatePicture() {
  if (!shared.state)
    return;
  if (view.zoom)
    await updateDetail();
  else
    detail = null;
  const isNew = (!view.zoom || performance.now() > overviewTime + OVERVIEW_MS) && await updateOverview();
  if (isNew)
    showHistogram(overview.image);
  if (isNew || view.zoom)
    draw();
  await updateProbe();
}

/** For when the histogram has come into view. */
export function drawHistogram() {
  if (overview)
    showHistogram(overview.image);
}

/** For another pipeline. A held frame stays, to compare the two. */
export function forgetPicture() {
  overview = detail = view.probe = null;
  write($('reading'), '');
  draw();
}

/** Keeps @point of the canvas where it is. @param {number} zoom @param {number[]} point */
export function setZoom(zoom, point) {
  const place = toPlace(point);
  $('zoom').value = view.zoom = zoom;
  moveTo(place, point);
}

$('zoom').onchange = () => {
  const middle = [canvas.width / 2, canvas.height / 2];
  setZoom(Number($('zoom').value), middle);
  if (view.probe)
    moveTo([0, 1].map(i => view.probe[i] + view.probe[i + 2] / 2), middle);
};
$('split').oninput = draw;
onClick('clipping', () => {
  $('clipping').ariaPressed = String(!isPressed('clipping'));
  draw();
});
onClick('hold', async () => {
  const pixels = held ? null : await fetchFrame();

  held = pixels && { pixels, image: await createImageBitmap(pixels), rect: WHOLE };
  $('hold').ariaPressed = String(Boolean(held));
  Object.assign($('split'), { hidden: !held, value: 0.5 });
  draw();
});
onClick('still', async () => {
  const pixels = held && $('split').valueAsNumber === 1 ? held.pixels : await fetchFrame();
  const sheet = new OffscreenCanvas(pixels.width, pixels.height);

  sheet.getContext('2d').putImageData(pixels, 0, 0);
  save(await sheet.convertToBlob(), 'still.png');
});
onClick('dng', async () => {
  const file = await (await request('frame.dng')).blob();
  if (!file.size)
    throw new Error('There is no frame yet.');
  save(file, 'frame.dng');
});
new ResizeObserver(([{ contentRect }]) => {
  for (const each of [canvas, $('marks')]) {
    each.width = Math.round(contentRect.width * devicePixelRatio);
    each.height = Math.round(contentRect.height * devicePixelRatio);
  }
  draw();
}).observe($('stage'));
