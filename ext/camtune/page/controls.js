/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A row for each property: the value in force, where it comes from, and what stands in its way. */

import { $, clamp, find, make, sentence, set, write } from './common.js';
import { format, parseNumber, parseRegion, round, splitList } from './entry.js';
import { GROUPS, SPANS, groupOf, unitOf } from './layout.js';

/**
 * @typedef {import('./common.js').Property} Property
 * @typedef {{p: Property, submit: function(function(): any): void}} Row
 * @typedef {{inputs: HTMLElement[], show: function(): void}} Editor
 */

/** A finger has to move this far sideways before it counts as moving a slider. */
const SWIPE_PX = 10;
const STEERED = {
  'ae-enable': ['exposure-time', 'gain', 'digital-gain'], 'awb-enable': ['red-gain', 'blue-gain'], 'af-mode': ['lens-position'],
};
const ORIGINS = {
  user: 'You have set it', controller: 'camctrl has set it', tuning: 'From the tuning',
  camera: 'From the camera', default: 'Nothing sets it',
};

/** @type {Map<string, function(Property, boolean): void>} */
const updaters = new Map();
let shape = '';

/** @param {Property} p */
const idOf = p => `${p.element}.${p.name}`;
/** @param {Property} p @returns {import('./entry.js').Scale} */
const scaleOf = p => ({ range: p.range, unit: unitOf(p.name), whole: p.kind === 'integer', automatic: p.default });

/** A field that is left alone while somebody types. Empty, or "auto", resets a number.
 * @param {Row} row @param {function(string): any} parse */
function makeField(row, parse) {
  const field = make('input', { type: 'text', autocomplete: 'off', spellcheck: false, autocapitalize: 'off' });
  const literal = row.p.kind === 'text';
  let typing = false;
  const commit = () => {
    const text = field.value.trim();
    if (typing)
      row.submit(() => !text || (!literal && /^auto$/i.test(text)) ? null : parse(text));
    typing = false;
  };

  field.oninput = () => typing = true;
  field.onblur = commit;
  field.onkeydown = ({ key }) => {
    typing &&= key !== 'Escape';
    if (key === 'Enter')
      commit();
  };
  return Object.assign(field, {
    show(/** @type {string} */ text) {
      if (!typing && field.value !== text)
        field.value = text;
    },
  });
}

/** From a slider's 0 to 1 and back; null for a range that no slider can serve. @param {Property} p */
function trackOf(p) {
  const [least, most] = (SPANS[p.name] ?? p.range).map(end => clamp(end, ...p.range));
  const origin = least > 0 && most / least > 5 ? 0 : most - least > 50 && p.name !== 'white-level' ? least - 1 : null;
  const [bend, unbend] = origin === null ? [v => v, v => v] : [v => Math.log(v - origin), v => Math.exp(v) + origin];
  const from = bend(least), length = bend(most) - from;

  return length > 0 && (least > 0 || most - least < 1e5) ? {
    toValue: at => clamp(round(unbend(from + at * length)), least, most),
    toPlace: value => (bend(clamp(value, least, most)) - from) / length,
  } : null;
}

/** @param {Row} row @returns {Editor} */
function makeNumber(row) {
  const field = makeField(row, text => parseNumber(text, scaleOf(row.p)));
  const slider = make('input', { type: 'range', min: 0, max: 1, step: 'any', ariaLabel: row.p.nick });
  const slides = row.p.smooth && !groupOf(row.p.name).caution;
  /** @type {?number} Where a finger came down that may yet be scrolling. */
  let doubt = null;
  let held = false;

  slider.onpointerdown = event => {
    held = true;
    doubt = event.pointerType === 'mouse' ? null : event.clientX;
  };
  slider.onpointermove = event => {
    if (held && doubt !== null && Math.abs(event.clientX - doubt) > SWIPE_PX)
      doubt = null;
  };
  slider.onpointerup = slider.onpointercancel = slider.onlostpointercapture = () => held = false;
  slider.onkeydown = () => doubt = null;
  slider.oninput = () => {
    const exact = trackOf(row.p).toValue(slider.valueAsNumber);
    const value = row.p.kind === 'integer' ? Math.round(exact) : exact;
    if (doubt !== null)
      return;
    field.show(format(value, scaleOf(row.p)));
    row.submit(() => value);
  };
  field.className = 'number';
  return {
    inputs: slides ? [field, slider] : [field],
    show() {
      const { now, range } = row.p, track = trackOf(row.p);
      /* Such a number only says that nothing is set. */
      const unset = now === row.p.default && (now < range[0] || row.p.name === 'gamma');

      field.show(unset ? '' : format(now, scaleOf(row.p)));
      field.placeholder = row.p.name === 'gamma' ? 'curve' : '–';
      slider.hidden = !track;
      if (track && !held)
        slider.value = track.toPlace(now);
    },
  };
}

/** All nine numbers may also be pasted into one cell. @param {Row} row @returns {Editor} */
function makeMatrix(row) {
  const matrix = () => row.p.now.length ? row.p.now : [1, 0, 0, 0, 1, 0, 0, 0, 1];
  const inputs = matrix().map((_, i) => makeField(row, text => {
    const scale = { range: row.p.range }, words = splitList(text);
    if (words.length === 9)
      return words.map(word => parseNumber(word, scale));
    /* The next cell may be typed before this one has come back. */
    row.p.now = matrix().map((old, k) => k === i ? parseNumber(text, scale) : old);
    return row.p.now;
  }));

  inputs.forEach((cell, i) => cell.ariaLabel = `${row.p.nick}, ${'RGB'[Math.floor(i / 3)]} from ${'RGB'[i % 3]}`);
  return { inputs, show: () => inputs.forEach((cell, i) => cell.show(String(Number(matrix()[i].toFixed(3))))) };
}

/** @param {Row} row @returns {Editor} */
function makeEditor(row) {
  const { kind, name, choices } = row.p;

  if (kind === 'number' || kind === 'integer')
    return makeNumber(row);
  if (name === 'color-matrix')
    return makeMatrix(row);
  if (kind === 'boolean' || choices) {
    const input = choices ? make('select') : make('input', { type: 'checkbox' });
    const member = choices ? 'value' : 'checked';

    input.append(...(choices ?? []).map(choice => new Option(choice)));
    input.onchange = () => row.submit(() => input[member]);
    return { inputs: [input], show: () => input[member] === row.p.now || (input[member] = row.p.now) };
  }
  const field = makeField(row, text => {
    const scale = { range: row.p.range };
    if (kind !== 'array')
      return text;
    return name.endsWith('-region') ? parseRegion(text, scale) : splitList(text).map(word => parseNumber(word, scale));
  });
  const text = () => kind === 'array' ? row.p.now.map(round).join(', ')
    : kind === 'list' ? `${row.p.now.length} entries` : row.p.now;
  return { inputs: [field], show: () => field.show(text()) };
}

/** The settings that have to come before this one. @param {Property} p @param {any} value @returns {Promise[]} */
function prepare(p, value) {
  const other = find({ 'red-gain': 'blue-gain', 'blue-gain': 'red-gain' }[p.name]);
  const takesOver = ![false, 'manual'].includes(value ?? p.default);

  /* A camera that balances itself stops for both gains when it is given one. */
  if (value !== null && other?.origin === 'camera')
    return [set(other, other.now)];
  /* The source would warn that the controller overrules the user. */
  return (takesOver && STEERED[p.name] || []).map(find).filter(each => each && !each.disabled).map(each => set(each, null));
}

/** @param {Property} first @param {boolean} hasTwin @returns {HTMLElement} */
function makeRow(first, hasTwin) {
  const element = make('div', { className: 'row', id: `${idOf(first)}-row` });
  const label = make('label', { htmlFor: idOf(first), title: `${first.name}: ${first.blurb}` });
  const cells = make('div', { className: first.name === 'color-matrix' ? 'cells matrix' : 'cells' });
  const origin = make('span'), note = make('p');
  const reset = make('button', { className: 'reset', textContent: '↺', title: "Back to the tuning's value, or the default" });
  let refusal = '';
  const showNote = () => {
    const { warning, disabled } = row.p;
    const text = disabled ? sentence(disabled) : refusal || warning || '', isNew = text !== note.textContent;

    write(note, text);
    if (isNew && text && element.contains(document.activeElement))
      element.scrollIntoView({ block: 'nearest' });
    note.className = disabled ? 'note' : 'note fault';
    reset.hidden = row.p.kind === 'list' || !(row.p.origin === 'user' || (!disabled && note.textContent));
  };
  /** @type {Row} */
  const row = {
    p: first,
    async submit(getValue) {
      try {
        const value = getValue();
        await Promise.all([...prepare(row.p, value), set(row.p, value)]);
        refusal = '';
      } catch (error) {
        refusal = error.message;
      }
      showNote();
    },
  };
  const { inputs, show } = makeEditor(row);

  inputs[0].id = idOf(first);
  reset.onclick = () => row.submit(() => null);
  cells.append(...inputs);
  element.append(label, cells, origin, reset, note);
  updaters.set(idOf(first), (p, superseded) => {
    row.p = p;
    element.classList.toggle('superseded', superseded);
    element.classList.toggle('disabled', Boolean(p.disabled));
    write(label, hasTwin && !p.disabled && find(p.name) !== p ? `${p.nick} (${p.element})` : p.nick);
    write(origin, p.origin);
    Object.assign(origin, { className: `origin ${p.origin}`, title: ORIGINS[p.origin] });
    inputs.forEach(input => input.disabled = Boolean(p.disabled));
    show();
    showNote();
  });
  return element;
}

function applyFilter() {
  const wanted = $('filter').value.trim().toLowerCase();

  for (const group of $('controls').children) {
    const rows = [...group.querySelectorAll('.row')];
    for (const row of rows)
      row.hidden = !(row.firstChild.textContent + row.firstChild.title).toLowerCase().includes(wanted);
    group.hidden = rows.every(row => row.hidden);
    group.open ||= Boolean(wanted);
  }
}

/** @param {Property[]} properties */
function build(properties) {
  updaters.clear();
  $('controls').replaceChildren(...GROUPS.flatMap(group => {
    const members = properties.filter(p => groupOf(p.name) === group)
      .sort((a, b) => group.names.indexOf(a.name) - group.names.indexOf(b.name));
    const section = make('details', { open: !group.closed || properties.length < 20 });

    section.append(make('summary', { textContent: group.title }),
      make('p', { className: 'note', textContent: group.caution ?? '' }),
      ...members.map(p => makeRow(p, members.some(other => other !== p && other.name === p.name))));
    return members.length ? [section] : [];
  }));
}

/** @param {import('./common.js').State} state */
export function showControls({ instance, properties }) {
  const wanted = instance + properties.map(idOf), isNew = wanted !== shape;

  if (isNew)
    build(properties);
  shape = wanted;
  /* Of camsrc's and camisp's, only the one that works is shown. */
  for (const p of properties)
    updaters.get(idOf(p))(p, Boolean(p.disabled) && find(p.name) !== p);
  if (isNew)
    applyFilter();
}

$('filter').oninput = applyFilter;
