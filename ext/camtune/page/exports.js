/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The tuning and the gst-launch line. A copy is kept, so that both outlive the pipeline. */

import { $, onClick, request, save, shared, tell, write } from './common.js';

/** @type {?Object<string, any>} */
let kept = null;
let keptFor = '', turnsLeft = 0;

async function refresh() {
  kept = await (await request('exports')).json();
}

/** A change takes a frame to arrive, so the copy is renewed twice. @param {import('./common.js').State} state */
export async function keepExports(state) {
  const version = `${state.instance} ${shared.changes}`;

  Object.assign($('tuning'), { disabled: Boolean(state['no-tuning']), title: state['no-tuning'] ?? '' });
  Object.assign($('dng'), { disabled: Boolean(state['no-dng']), title: state['no-dng'] ?? "Save the sensor's raw frame" });
  if (version !== keptFor)
    [keptFor, turnsLeft] = [version, 2];
  if (turnsLeft && state.stream.state === 'live') {
    turnsLeft--;
    await refresh();
  }
}

/** @returns {Promise<string[]>} What to say if only the copy is left. */
const fetchExports = () => refresh().then(() => [], error => {
  if (!kept)
    throw error;
  return ['This is the last state that the page saw.'];
});

onClick('tuning', async () => {
  const remarks = await fetchExports();
  if (!kept.tuning)
    throw new Error('No element upstream is using a tuning.');
  save(new Blob([kept.tuning], { type: 'application/json' }), 'tuning.json');
  tell(['Saved tuning.json, for isp-config.', ...remarks, ...kept['tuning-notes']].join(' '));
});

onClick('launch', async () => {
  const remarks = await fetchExports();

  $('plain-line').value = kept.launch;
  write($('plain-notes'), [...remarks, ...kept['launch-notes']].join(' '));
  $('tuned-part').hidden = !kept['launch-tuned'];
  $('tuned-line').value = kept['launch-tuned'] ?? '';
  write($('tuned-notes'), 'Run it in the folder that has tuning.json.');
  $('lines').showModal();
});

for (const part of ['plain', 'tuned']) {
  const line = $(`${part}-line`);

  onClick(`${part}-save`, () => save(new Blob([line.value]), 'launch.sh'));
  onClick(`${part}-copy`, () => {
    line.select();
    /* navigator.clipboard is only there on loopback. */
    document.execCommand('copy');
  });
}
