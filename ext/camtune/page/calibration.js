/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The steps of a calibration. camtune measures, and keeps the results. */

import { $, change, find, pause, sentence, set, shared, write } from './common.js';
import { parseNumber } from './entry.js';
import { chart } from './tools.js';

const KELVIN = { range: [1000, 50000], unit: 'K' };
const GAIN_PATIENCE_MS = 20000;

let busy = false;
/** @type {?string} What isp-params was before the curve was taken out. */
let paramsBefore = null;

/** @param {string} step @param {object} [more] */
const run = (step, more) => change('calibrate', () => ({ step, ...more }));
const corners = () => chart.corners.flat();

/** With the lens covered, automatic exposure raises the gain until noise hides the black level. */
async function takeDark() {
  const p = [find('gain'), find('max-gain')].find(each => each && !each.disabled && each.range[0] > 0);
  const isLow = () => shared.state.stream.gain < 1.1 * p.range[0];

  if (!p || (p.name === 'gain' && isLow()))
    return run('dark');
  await set(p, p.range[0]);
  try {
    for (const deadline = performance.now() + GAIN_PATIENCE_MS; !isLow() && performance.now() < deadline;)
      await pause(100);
    await run('dark');
  } finally {
    await set(p, p.origin === 'user' || p.name === 'gain' ? p.value : null);
  }
}

async function takeChart() {
  const temperature = parseNumber($('temperature').value || $('temperature').placeholder, KELVIN);
  await run('chart', { corners: corners(), temperature });
}

async function apply() {
  const { curve, charts } = shared.state.calibration, params = find('isp-params');

  await run('apply', { 'keep-lights': $('keep-lights').checked });
  if (curve && charts.length && $('plain-curve').checked) {
    await set(params, `${params.value.replace(/;\s*$/, '') || 'p'}, curve=<>`);
    paramsBefore = params.value;
  }
}

/** @param {string} step */
async function takeBack(step) {
  await run(step);
  if (paramsBefore !== null)
    await set(find('isp-params'), paramsBefore);
  paramsBefore = null;
}

/** @param {{before: number, after: number}} errors @param {string} unit */
const beforeAndAfter = ({ before, after }, unit) => `${before.toFixed(1)}${unit} before, ${after.toFixed(1)}${unit} after`;

/** @param {import('./common.js').State} state */
export function showCalibration({ calibration, history }) {
  const { black, flat, charts, picture, applied, unapplied, disabled, mono, curve } = calibration;
  const estimate = history.at(-1)?.['color-temperature'] || 5000;

  write($('no-calibration'), disabled ?? '');
  $('steps').disabled = busy || Boolean(disabled);
  $('temperature').placeholder = `${Math.round(estimate / 100) * 100} K`;
  $('chart').disabled = $('check').disabled = Boolean(mono);
  $('plain-curve').disabled = !curve;
  $('undo').disabled = !applied;
  $('apply').disabled = $('discard').disabled = !applied && !unapplied;
  if (!applied)
    paramsBefore = busy ? paramsBefore : null;

  write($('dark-result'), black === undefined ? '' : `Black level ${black}`);
  write($('flat-result'), !flat ? '' : `Uneven by ${beforeAndAfter(flat, ' %')}` + (flat.cropped
    ? '\nThis sensor mode shows only a part of the array, so the table will not fit a wider one.' : ''));
  write($('chart-result'), mono ? 'The camera is monochrome.' : charts.map(each =>
    `${each.temperature} K: mean CIEDE2000 ${beforeAndAfter(each, '')}` +
    (each['left-out'].length ? `; left out as clipped or dark: patch ${each['left-out'].join(', ')}` : '')).join('\n'));
  write($('apply-result'), [unapplied ? 'Not applied yet.' : applied ? 'Applied. Download the tuning to keep it.' : '',
    picture === undefined ? '' : `The live picture's mean CIEDE2000 is ${picture.toFixed(1)}.`].filter(Boolean).join('\n'));
}

for (const [id, place, action] of [
  ['dark', 'dark', takeDark],
  ['flat', 'flat', () => run('flat')],
  ['chart', 'chart', takeChart],
  ['apply', 'apply', apply],
  ['check', 'apply', () => run('check', { corners: corners() })],
  ['undo', 'apply', () => takeBack('undo')],
  ['discard', 'apply', () => takeBack('discard')],
]) {
  $(id).onclick = async () => {
    const fault = $(`${place}-fault`);

    $('steps').disabled = busy = true;
    write(fault, '');
    await action().catch(error => write(fault, sentence(error.message)));
    busy = false;
    fault.scrollIntoView({ block: 'nearest' });
  };
}
