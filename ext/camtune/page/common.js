/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What all parts of the page use: the DOM, and the way to camtune. */

/**
 * @typedef {boolean|number|string|number[]} Value
 * @typedef {{name: string, nick: string, blurb: string, kind: string, value: Value,
 *   default: Value, now: Value, origin: string, range: number[], smooth: boolean,
 *   choices?: string[], disabled?: string, warning?: string, element: string}} Property
 * @typedef {Object<string, any>} State The answer to `state`.
 */

export const RED = '#ff7b72', GREEN = '#7fe09a', BLUE = '#5ab0ff', AMBER = '#ffd166', GREY = '#aaa';

/** `changes` counts the beginnings and ends of requests that change something. */
export const shared = { /** @type {?State} */ state: null, changes: 0, underWay: 0 };

/** @param {string} id */
export const $ = id => document.getElementById(id);
/** @param {string} tag @param {object} [members] */
export const make = (tag, members) => Object.assign(document.createElement(tag), members);
/** @param {number} value @param {number} least @param {number} most */
export const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
/** @param {number} ms */
export const pause = ms => new Promise(resolve => setTimeout(resolve, ms));
/** @param {string} clause */
export const sentence = clause => clause[0].toUpperCase() + clause.slice(1) + (clause.endsWith('.') ? '' : '.');

/** Leaves a selection, and a screen reader, in peace. @param {HTMLElement} element @param {string} text */
export function write(element, text) {
  if (element.textContent !== text)
    element.textContent = text;
}

/** @param {string} path @param {object} [body] @returns {Promise<Response>} */
export async function request(path, body) {
  /* A URL that is pasted over this one changes the fragment without a reload. */
  const token = new URLSearchParams(location.hash.slice(1)).get('token') ?? '';
  const response = await fetch(path, {
    method: body ? 'POST' : 'GET',
    headers: { 'Authorization': `Bearer ${encodeURIComponent(token)}`, 'Content-Type': 'application/json' },
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(12000),
  }).catch(() => {
    throw new Error('The pipeline does not answer: it has stopped, or the network has.');
  });
  if (!response.ok)
    throw new Error(await response.text() || response.statusText);
  return response;
}

let queue = Promise.resolve();

/** Changes go out one at a time, in order. @param {string} path @param {function(): object} getBody */
export function change(path, getBody) {
  const sent = queue.then(() => request(path, getBody())).finally(() => {
    shared.changes++;
    shared.underWay--;
  });
  shared.changes++;
  shared.underWay++;
  queue = sent.catch(() => {});
  return sent;
}

/** @type {Map<string, {value: ?Value, sent: Promise}>} */
const unsent = new Map();

/** Null resets it. Of a slider's values, the latest goes. @param {Property} p @param {?Value} value */
export function set({ element, name }, value) {
  const key = `${element}.${name}`;
  const entry = unsent.get(key) ?? {
    sent: change('set', () => {
      unsent.delete(key);
      return { element, property: name, value: entry.value };
    }),
  };
  unsent.set(key, Object.assign(entry, { value }));
  return entry.sent;
}

/** One that works, if any does. @param {string} name @returns {Property|undefined} */
export function find(name) {
  const all = (shared.state?.properties ?? []).filter(p => p.name === name);
  return all.findLast(p => !p.disabled) ?? all.at(-1);
}

/** A message that stays until it is closed or replaced. @param {string} text */
export function tell(text) {
  $('message')?.remove();
  if (!text)
    return;
  const message = make('p', { id: 'message', textContent: text });
  message.prepend(make('button', { textContent: '×', ariaLabel: 'Close', onclick: () => message.remove() }));
  $('notes').prepend(message);
}

/** @param {Blob} blob @param {string} name */
export function save(blob, name) {
  const href = URL.createObjectURL(blob);
  make('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** @param {string} id @param {function(): any} action Its failure becomes the message. */
export function onClick(id, action) {
  $(id).onclick = async () => {
    try {
      await action();
    } catch (error) {
      tell(error.message);
    }
  };
}
