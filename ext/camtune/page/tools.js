/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the pointer does on the picture, and the marks that show it. */

import { $, AMBER, BLUE, GREEN, clamp, find, sentence, set, shared, tell } from './common.js';
import { draw, moveTo, placement, setZoom, splitAt, toCanvas, toPlace, view } from './viewer.js';

const TOOLS = ['pan', 'probe', 'meter'];
/** In CSS pixels: a shorter drag is a click, and how near a corner is taken hold of. */
const CLICK_PX = 5, GRIP_PX = 24;
/** The patches at the chart's corners. */
const CORNERS = [['#735244', 'dark skin'], ['#67bdaa', 'bluish green'], ['#343434', 'black'], ['#f3f3f2', 'white']];

const canvas = $('marks'), pen = canvas.getContext('2d');
export const chart = { shown: false, corners: [[0.25, 0.25], [0.75, 0.25], [0.75, 0.75], [0.25, 0.75]] };
let tool = 'probe';
/** @type {?{tool: string, start: number[], from: number[], to: number[], corner: number}} */
let drag = null;

/** @param {MouseEvent} event @returns {number[]} On the canvas. */
const pointOf = ({ offsetX, offsetY }) => [offsetX * devicePixelRatio, offsetY * devicePixelRatio];
/** @param {number[]} a @param {number[]} b @returns {number} In CSS pixels. */
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]) / devicePixelRatio;
/** @param {number[]} place */
const inside = place => place.map(at => clamp(at, 0, 1));
/** @param {number[]} a @param {number[]} b @returns {number[]} */
const between = (a, b) => [Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.abs(a[0] - b[0]), Math.abs(a[1] - b[1])];

/** From fractions of the picture to camctrl's, or back. @param {number[]} rect @param {boolean} back */
function toMetered(rect, back) {
  const { metered, turn } = shared.state;
  const mirror = ([x, y, w, h]) => [turn.horizontal ? 1 - x - w : x, turn.vertical ? 1 - y - h : y, w, h];
  const transpose = ([x, y, w, h]) => turn.transposed ? [y, x, h, w] : [x, y, w, h];
  const place = numbers => numbers.map((n, i) => {
    const origin = i < 2 ? metered[i] : 0, side = metered[2 + i % 2];
    return back ? (n - origin) / side : origin + n * side;
  });

  return back ? mirror(transpose(place(rect))) : place(transpose(mirror(rect)));
}

/** From columns and rows of patches to the canvas, in perspective. @param {number} column @param {number} row */
function project(column, row) {
  const p = chart.corners.map(corner => toCanvas([...corner, 0, 0])), u = column / 6, v = row / 4;
  const [a, b] = [1, 3].map(k => [0, 1].map(i => p[k][i] - p[2][i]));
  const skew = [0, 1].map(i => p[0][i] - p[1][i] + p[2][i] - p[3][i]), area = a[0] * b[1] - a[1] * b[0];
  const g = (skew[0] * b[1] - skew[1] * b[0]) / area, h = (a[0] * skew[1] - a[1] * skew[0]) / area;
  return [0, 1].map(i => (p[0][i] * (1 - u - v) + p[1][i] * (1 + g) * u + p[3][i] * (1 + h) * v) / (g * u + h * v + 1));
}

/** Strokes the path so that it shows on any picture. @param {string} colour */
function outline(colour) {
  for (const [style, width] of [['#000a', 3], [colour, 1.5]]) {
    Object.assign(pen, { strokeStyle: style, lineWidth: width * devicePixelRatio });
    pen.stroke();
  }
  pen.beginPath();
}

/** @param {string} text @param {number} x @param {number} y @param {string} textAlign */
function caption(text, x, y, textAlign) {
  Object.assign(pen, { textAlign, strokeStyle: '#000', fillStyle: '#fff', lineWidth: 3 * devicePixelRatio,
    lineJoin: 'round', font: `${12 * devicePixelRatio}px system-ui` });
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
}

function drawChart() {
  const polygon = points => {
    points.forEach((point, i) => pen[i ? 'lineTo' : 'moveTo'](...project(...point)));
    pen.closePath();
  };

  polygon([[0, 0], [6, 0], [6, 4], [0, 4]]);
  for (let i = 0; i < 24; i++)
    polygon([[0.3, 0.3], [0.7, 0.3], [0.7, 0.7], [0.3, 0.7]].map(([x, y]) => [i % 6 + x, Math.floor(i / 6) + y]));
  outline(BLUE);
  chart.corners.forEach((corner, i) => {
    const [x, y] = toCanvas([...corner, 0, 0]);
    pen.arc(x, y, 8 * devicePixelRatio, 0, 2 * Math.PI);
    pen.fillStyle = CORNERS[i][0];
    pen.fill();
    outline('#fff');
    caption(CORNERS[i][1], x, y + (i < 2 ? -13 : 22) * devicePixelRatio, 'center');
  });
}

function drawMarks() {
  const dragged = name => drag?.tool === name && between(drag.from, drag.to);
  const region = find('ae-region'), split = splitAt();
  const metered = region?.now.length && !region.disabled && find('ae-metering-mode').now === 'region' &&
    toMetered(region.now, true);

  pen.clearRect(0, 0, canvas.width, canvas.height);
  pen.beginPath();
  for (const [rect, colour] of [[dragged('meter') || metered, AMBER], [dragged('probe') || view.probe, GREEN]]) {
    if (rect)
      pen.rect(...toCanvas(rect));
    outline(colour);
  }
  if (split !== null) {
    const top = Math.max(placement()[1], 0);
    pen.moveTo(split, top);
    pen.lineTo(split, canvas.height - top);
    outline('#fff');
    caption('held  ', split, 44 * devicePixelRatio, 'right');
    caption('  live', split, 44 * devicePixelRatio, 'left');
  }
  if (chart.shown)
    drawChart();
}

/** @param {number[]} rect */
async function meter(rect) {
  const region = find('ae-region'), mode = find('ae-metering-mode');

  region.now = toMetered(rect, false).map(part => Math.max(Math.floor(part * 1000), 0) / 1000);
  await set(region, region.now);
  /* Left to itself, the mode follows the region. */
  if (mode.origin === 'user' && mode.value !== 'region')
    await set(mode, 'region');
}

/** @param {string} name */
function choose(name) {
  tool = name;
  TOOLS.forEach(id => $(id).ariaPressed = String(id === name));
  $('stage').dataset.tool = name;
}

export function showTools() {
  const obstacle = find('ae-region') ? find('ae-region').disabled : 'there is no camctrl upstream';

  Object.assign($('meter'), { disabled: Boolean(obstacle), title: sentence(obstacle ?? 'drag over what the exposure is to suit') });
  if (obstacle && tool === 'meter')
    choose('probe');
  drawMarks();
}

canvas.onpointerdown = event => {
  const start = pointOf(event), from = inside(toPlace(start));
  const reaches = chart.corners.map(corner => distance(toCanvas([...corner, 0, 0]), start));
  const corner = chart.shown && Math.min(...reaches) < GRIP_PX ? reaches.indexOf(Math.min(...reaches)) : -1;

  drag = { tool: corner >= 0 ? 'corner' : event.button || event.shiftKey ? 'pan' : tool, start, from, to: from, corner };
  canvas.setPointerCapture(event.pointerId);
};
canvas.onpointermove = event => {
  if (!drag)
    return;
  drag.to = inside(toPlace(pointOf(event)));
  if (drag.tool === 'corner')
    chart.corners[drag.corner] = drag.to;
  if (drag.tool === 'pan')
    moveTo(drag.from, pointOf(event));
  drawMarks();
};
canvas.onpointerup = event => {
  const done = drag, rect = done && between(done.from, done.to);
  const clicked = done && distance(done.start, pointOf(event)) < CLICK_PX;

  drag = null;
  if (done?.tool === 'probe') {
    const reach = placement().slice(2).map(side => CLICK_PX * devicePixelRatio / side);
    const around = between(...[-1, 1].map(sign => inside(done.from.map((at, i) => at + sign * reach[i]))));
    view.probe = clicked ? around : rect;
  }
  if (done?.tool === 'meter' && !clicked && Math.min(rect[2], rect[3]) > 0.005)
    meter(rect).catch(error => tell(error.message));
  drawMarks();
};
canvas.onpointercancel = () => drag = null;
canvas.oncontextmenu = event => event.preventDefault();
canvas.addEventListener('wheel', event => {
  const fit = Math.min(canvas.width / shared.state?.stream.width, canvas.height / shared.state?.stream.height);
  const steps = [...$('zoom').options].map(option => Number(option.value)).filter(zoom => !zoom || zoom > fit);
  const next = Math.max(steps.indexOf(view.zoom), 0) - Math.sign(event.deltaY);

  event.preventDefault();
  setZoom(steps[clamp(next, 0, steps.length - 1)], pointOf(event));
}, { passive: false });
$('zoom').addEventListener('change', () => view.zoom && choose('pan'));
$('reading').onclick = () => {
  view.probe = getSelection().isCollapsed ? null : view.probe;
  draw();
};
TOOLS.forEach(name => $(name).onclick = () => choose(name));
choose(tool);
view.onDraw = drawMarks;
