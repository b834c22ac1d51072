/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Numbers as people type and read them. A refusal is an Error that says what is allowed. */

import { clamp } from './common.js';

/**
 * @typedef {{range: number[], unit?: string, whole?: boolean, automatic?: number}} Scale
 *   `automatic` is a number outside the range that leaves the choice to others.
 */

const same = (/** @type {number} */ n) => n;
/** For each unit, the suffixes that convert to it, and how to write them. */
const UNITS = {
  'µs': [{ us: same, 'µs': same, 'μs': same, ms: n => n * 1e3, s: n => n * 1e6 }, '10ms, 1/60 or 500us'],
  'ms': [{ ms: same, s: n => n * 1e3 }, '500ms or 2s'],
  '×': [{ 'x': same, '×': same, 'db': n => 10 ** (n / 20) }, '2.5 or 6dB'],
  'K': [{ k: same }],
  'EV': [{ ev: same }],
  'lux': [{ lx: same, lux: same }],
  'px': [{ px: same }],
  '': [{ '%': n => n / 100 }],
};
const DIGITS = String.raw`(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?`;
const NUMBER = new RegExp(`^([+-]?${DIGITS})(?:\\s*/\\s*(${DIGITS}))?\\s*(\\D*)$`);

/** @param {number} value */
export const round = value => Number(value.toPrecision(Math.abs(value) < 1000 ? 4 : 7));

/** @param {number} value @param {Scale} scale @returns {string} */
export function format(value, { unit, whole }) {
  if (unit === 'µs' && value >= 1000)
    return `${round(value / 1000)} ms`;
  const number = whole ? value : round(value);
  return unit && unit !== '×' ? `${number} ${unit}` : String(number);
}

/** @param {Scale} scale */
function allowed(scale) {
  const examples = UNITS[scale.unit ?? ''][1];
  return `${scale.whole ? 'whole numbers from ' : ''}${scale.range.map(end => format(end, scale)).join(' to ')}` +
    (examples ? `, written as in ${examples}` : '');
}

/** What the text may mean: the comma of 1,500 can be a point, or divide thousands.
 * @param {string} text @param {string} unit @returns {number[]} */
function interpret(text, unit) {
  const plain = text.trim().toLowerCase().replace('−', '-').replace(/(?<=\d)\s(?=\d{3}(?!\d))/g, '');
  const [, top, bottom, suffix] = NUMBER.exec(plain) ?? [];
  /* A shutter speed is in seconds. */
  const name = suffix || (bottom && unit === 'µs' ? 's' : '');
  if (!top || (name && !Object.hasOwn(UNITS[unit][0], name)))
    return [];
  const readings = digits => (/^[+-]?[1-9]\d{0,2},\d{3}$/.test(digits) ? ['.', ''] : ['.'])
    .map(comma => Number(digits.replace(',', comma)));
  return readings(top).flatMap(a => readings(bottom ?? '1').map(b => (UNITS[unit][0][name] ?? same)(a / b)));
}

/** @param {string} text @param {Scale} scale @returns {?number} Null for automatic. */
export function parseNumber(text, scale) {
  const [least, most] = scale.range, meanings = interpret(text, scale.unit ?? '');
  /* The ends are shown rounded, and may be typed so. */
  const slack = end => scale.whole ? 0 : Math.abs(end) * 5e-4;
  const fitting = meanings.filter(n => n >= least - slack(least) && n <= most + slack(most) &&
    (!scale.whole || Number.isInteger(n)));

  if (fitting.length === 1)
    return clamp(fitting[0], least, most);
  if (fitting.length)
    throw new Error(`“${text}” could be ${fitting.map(n => format(n, scale)).join(' or ')}. Leave out the comma, or write a point.`);
  if (meanings.length && meanings[0] === scale.automatic)
    return null;
  throw new Error(`“${text}” is refused. This takes ${allowed(scale)}.`);
}

/** Commas divide the numbers only where nothing else does, or before a space.
 * @param {string} text @returns {string[]} */
export function splitList(text) {
  const words = text.split(/[\s;<>[\]]+|,(?=\s)/).filter(Boolean);
  return words.flatMap(word => words.length === 1 || /\..*,|,.*[.,]/.test(word) ? word.split(',') : [word])
    .filter(Boolean);
}

/** @param {string} text @param {Scale} scale @returns {number[]} */
export function parseRegion(text, scale) {
  const region = splitList(text).map(word => parseNumber(word, scale));
  const [x, y, width, height] = region;

  if (region.length !== 4 || !(width > 0 && height > 0) || x + width > 1.001 || y + height > 1.001)
    throw new Error(`“${text}” is refused. This takes x, y, width and height of a part of the picture, from 0 to 1.`);
  return region;
}
