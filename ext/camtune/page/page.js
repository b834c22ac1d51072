/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Follows the pipeline, and says when it is not running. */

import { showCalibration } from './calibration.js';
import { showHistory } from './charts.js';
import { $, make, pause, request, shared, tell, write } from './common.js';
import { showControls } from './controls.js';
import { keepExports } from './exports.js';
import { chart, showTools } from './tools.js';
import { draw, drawHistogram, forgetPicture, updatePicture } from './viewer.js';

const TABS = ['adjust', 'calibrate', 'more'];
/** For each state of the stream, its badge and what the picture says. */
const STREAM = {
  'live': ['live', ''],
  'waiting': ['waiting', 'Waiting for a frame.'],
  'stalled': ['no frames', 'No frames are coming. This is the last one, if there was any.'],
  'no-signal': ['no signal', 'An input has no signal.'],
  'paused': ['paused', 'The pipeline is not playing.'],
  'ended': ['ended', 'The stream has ended.'],
  'failed': ['failed', 'The pipeline has failed.'],
};

const phone = matchMedia('(max-width: 800px)');
let stateFault = '', pictureFault = '';

function showStatus() {
  const { stream, history } = shared.state ?? {};
  const [badge, text] = stateFault ? ['no connection', stateFault] : STREAM[stream?.state ?? 'waiting'];
  const live = badge === 'live';

  write($('stream'), badge);
  $('stream').className = `badge ${live ? 'live' : 'down'}`;
  write($('status'), [text || pictureFault, !stateFault && stream?.error].filter(Boolean).join('\n'));
  /* The other inputs of a mosaic go on. */
  $('stage').classList.toggle('down', !live && badge !== 'no signal');
  $('controls').disabled = Boolean(stateFault);
  $('steps').disabled ||= Boolean(stateFault);
  for (const loop of ['ae', 'awb']) {
    const state = live && history.at(-1)?.[`${loop}-state`];
    const byCamera = loop === 'awb' && shared.state?.properties.some(p => p.name === 'red-gain' && p.origin === 'camera');
    write($(`${loop}-state`), state ? `${loop.toUpperCase()} ${byCamera ? 'by the camera' : state}` : '');
    $(`${loop}-state`).className = `badge ${state || ''}`;
  }
}

/** @param {string[]} warnings */
function showWarnings(warnings) {
  const shown = [...$('notes').querySelectorAll('.warning')];

  if (shown.map(line => line.textContent).join() === warnings.join())
    return;
  shown.forEach(line => line.remove());
  $('notes').append(...warnings.map(textContent => make('p', { className: 'warning', textContent })));
}

async function updateState() {
  const changes = shared.changes, state = await (await request('state')).json();

  state.properties = state.elements.flatMap(({ name, properties }) => properties.map(p => ({ ...p, element: name })));
  /* An answer that has crossed a change would put the old value back. */
  const outdated = shared.underWay || changes !== shared.changes;
  const isNew = state.instance !== shared.state?.instance;
  shared.state = state;
  if (isNew) {
    tell('');
    forgetPicture();
  }
  showHistory(state.history);
  if (outdated && !isNew)
    return;
  showControls(state);
  showTools();
  showCalibration(state);
  showWarnings(state.warnings.reverse());
  await keepExports(state);
}

/** @param {function(): Promise<void>} step @param {number} rest @param {function(string): void} report */
async function repeat(step, rest, report) {
  for (;;) {
    const fault = document.hidden ? '' : await step().then(() => '', error => error.message);
    report(fault);
    await pause(fault ? 500 : rest);
  }
}

/** @param {string} name */
function openTab(name) {
  for (const tab of TABS) {
    $(`${tab}-tab`).ariaPressed = String(tab === name);
    $(`${tab}-panel`).hidden = tab !== name;
  }
  chart.shown = name === 'calibrate';
  draw();
  drawHistogram();
}

/** A phone has no room under the picture. */
function arrange() {
  (phone.matches ? $('more-panel') : $('tools')).append($('saves'));
  (phone.matches ? $('more-panel') : document.querySelector('main')).append($('charts'));
  if (!phone.matches && !$('more-panel').hidden)
    openTab('adjust');
}

TABS.forEach(tab => $(`${tab}-tab`).onclick = () => openTab(tab));
openTab('adjust');
phone.onchange = arrange;
arrange();

repeat(updateState, 250, fault => {
  stateFault = fault;
  if (fault)
    showWarnings([]);
  showStatus();
});
repeat(updatePicture, 80, fault => pictureFault = fault);
