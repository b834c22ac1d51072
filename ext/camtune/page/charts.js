/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The histogram, and camctrl's figures over time. */

import { $, AMBER, BLUE, GREEN, GREY, RED, write } from './common.js';

/** The code from which a colour counts as clipped. */
export const WHITE = 254;

/** Each chart's lines: field, colour, label, decimals, and whether it has its own scale. */
const CHARTS = {
  luma: [['luma', GREEN, '#', 3], ['target', GREY, 'target #', 3]],
  exposure: [['exposure-time', AMBER, '# µs', 0], ['gain', BLUE, 'gain #', 2, true]],
  balance: [['red-gain', RED, '#', 2], ['blue-gain', BLUE, '#', 2],
    ['color-temperature', GREY, '# K', 0, true]],
};

/** Clears a chart, and returns its context and size. @param {string} id */
function beginChart(id) {
  const canvas = $(id), { clientWidth, clientHeight } = canvas, pen = canvas.getContext('2d');
  canvas.width = clientWidth * devicePixelRatio;
  canvas.height = clientHeight * devicePixelRatio;
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = '12px system-ui';
  pen.lineWidth = 1.5;
  return [pen, clientWidth, clientHeight];
}

/** A line of zeros is one that the camera does not know. @param {Object<string, number>[]} history */
export function showHistory(history) {
  const last = history.at(-1) ?? {};

  for (const [id, all] of Object.entries(CHARTS)) {
    const lines = all.filter(([field]) => history.some(record => record[field] > 0));
    const texts = lines.map(([field, , label, decimals]) =>
      last[field] > 0 || id === 'luma' ? label.replace('#', (last[field] ?? 0).toFixed(decimals)) : '');

    $(id).parentNode.hidden = !lines.length;
    $(id).ariaLabel = texts.join(' ');
    const [pen, width, height] = beginChart(id);
    let left = 0;
    lines.forEach(([field, colour, , , alone], index) => {
      const fields = alone ? [field] : lines.filter(line => !line[4]).map(line => line[0]);
      const top = Math.max(...fields.flatMap(name => history.map(r => r[name] ?? 0))) * (alone ? 2.5 : 1.15);
      pen.strokeStyle = pen.fillStyle = colour;
      pen.fillText(texts[index], left, 15);
      left += pen.measureText(texts[index]).width + 10;
      pen.beginPath();
      history.forEach((r, i) => pen.lineTo(width * i / (history.length - 1), height - (height - 20) * r[field] / top));
      pen.stroke();
    });
  }
}

/** @param {ImageBitmap} image */
export function showHistogram(image) {
  const [pen, width, height] = beginChart('histogram');
  if (!width)
    return;
  const sampler = new OffscreenCanvas(160, 120).getContext('2d', { willReadFrequently: true });
  const counts = [0, 1, 2].map(() => new Array(64).fill(0));
  let clipped = 0;

  sampler.imageSmoothingEnabled = false;
  sampler.drawImage(image, 0, 0, 160, 120);
  const pixels = sampler.getImageData(0, 0, 160, 120).data;
  for (let i = 0; i < pixels.length; i += 4) {
    for (let c = 0; c < 3; c++)
      counts[c][pixels[i + c] >> 2]++;
    clipped += Math.max(pixels[i], pixels[i + 1], pixels[i + 2]) >= WHITE;
  }
  const top = Math.max(...counts.flat());
  pen.globalCompositeOperation = 'lighter';
  ['#c03a34', '#2f9a48', '#2f62d0'].forEach((colour, c) => {
    pen.fillStyle = colour;
    pen.beginPath();
    pen.moveTo(0, height);
    counts[c].forEach((n, i) => pen.lineTo(width * i / 63, height * (1 - 0.95 * Math.sqrt(n / top))));
    pen.lineTo(width, height);
    pen.fill();
  });
  write($('clipped'), `${(400 * clipped / pixels.length).toFixed(1)} % clipped`);
}
