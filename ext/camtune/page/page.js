/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * @typedef {boolean|number|string|number[]} Value
 * @typedef {{name: string, nick: string, blurb: string, kind: string, min: number,
 *   max: number, value: Value, default: Value, choices?: string[]}} Property
 * @typedef {Object<string, number|string>} Figures
 */

const RED = '#ff7b72', GREEN = '#7fe09a', BLUE = '#5ab0ff', AMBER = '#ffd166', GREY = '#aaa';
/** Each chart's lines: field, colour, label, decimals, and whether it has its own scale. */
const CHARTS = {
  luma: [['luma', GREEN, '#', 3], ['target', GREY, 'target #', 3]],
  exposure: [['exposure-time', AMBER, '# µs', 0], ['gain', BLUE, 'gain #', 2, true]],
  balance: [['red-gain', RED, '#', 2], ['blue-gain', BLUE, '#', 2],
    ['color-temperature', GREY, '# K', 0, true]],
};

const token = encodeURIComponent(new URLSearchParams(location.hash.slice(1)).get('token') ?? '');
/** @type {Map<string, function(Property): void>} */
const updaters = new Map();
/** @type {Map<string, object>} The latest value of each property that is yet to be sent. */
const unsent = new Map();
let sending = false, refusal = '', pictureFault = '';
/** @type {?{element: string, region: number[]}} */
let metering = null;
/** @type {?number[]} Two corners, in fractions of the picture. */
let drag = null;

/** @param {string} id */
const $ = id => document.getElementById(id);
/** @param {string} tag @param {object} [members] */
const make = (tag, members) => Object.assign(document.createElement(tag), members);
/** @param {number} value */
const round = value => Number(value.toPrecision(value < 1000 ? 4 : 7));

/** @param {string} path @param {object} [body] @returns {Promise<Response>} */
async function request(path, body) {
  const response = await fetch(path, {
    method: body ? 'POST' : 'GET',
    headers: { 'Authorization': `Bearer ${token}`, 'Content-Type': 'application/json' },
    body: body && JSON.stringify(body),
  });
  if (!response.ok)
    throw new Error(await response.text() || response.statusText);
  return response;
}

/** @param {string} element @param {string} property @param {?Value} value */
async function set(element, property, value) {
  unsent.set(`${element}.${property}`, { element, property, value });
  if (sending)
    return;
  sending = true;
  for (const [key, body] of unsent) {
    unsent.delete(key);
    refusal = await request('set', body).then(() => '', error => error.message);
  }
  sending = false;
}

/** A wide range gets a logarithmic slider. @param {Property} p @param {function(Value): void} send */
function makeNumber(p, send) {
  const wide = p.max - p.min > 50, whole = p.kind === 'integer';
  const number = make('input', { type: 'number', min: p.min, max: p.max, step: whole ? 1 : 'any', ariaLabel: p.nick });
  const slider = make('input', { type: 'range', step: 'any', min: wide ? 0 : p.min,
    max: wide ? Math.log1p(p.max - p.min) : p.max });

  slider.oninput = () => {
    const value = wide ? p.min + Math.expm1(slider.valueAsNumber) : slider.valueAsNumber;
    number.value = Math.min(whole ? Math.round(value) : round(value), p.max);
    send(number.valueAsNumber);
  };
  number.onchange = () => number.value && send(number.valueAsNumber);
  return [[slider, number], value => {
    slider.value = wide ? Math.log1p(value - p.min) : value;
    number.value = whole ? value : round(value);
  }];
}

/** The inputs, and a function that shows a value. @param {Property} p @param {function(Value): void} send */
function makeInputs(p, send) {
  if (p.kind === 'number' || p.kind === 'integer')
    return makeNumber(p, send);
  const input = make(p.choices ? 'select' : 'input', { className: 'wide' });
  if (p.kind === 'boolean') {
    input.type = 'checkbox';
    input.onchange = () => send(input.checked);
    return [[input], value => input.checked = value];
  }
  if (p.choices)
    input.append(...p.choices.map(choice => new Option(choice)));
  else
    input.type = 'text';
  input.onchange = () => send(p.kind === 'array'
    ? input.value.split(/[\s,<>]+/).filter(Boolean).map(Number) : input.value);
  return [[input], value => input.value = p.kind === 'array' ? value.map(round).join(', ') : value];
}

/** @param {string} element @param {Property} p @returns {HTMLElement} */
function makeRow(element, p) {
  const id = `${element}.${p.name}`;
  const row = make('div', { className: 'row', title: `${p.name}: ${p.blurb}` });
  const [inputs, show] = makeInputs(p, value => set(element, p.name, value));

  inputs[0].id = id;
  row.append(make('label', { textContent: p.nick, htmlFor: id }), ...inputs,
    make('button', { textContent: '↺', title: 'Back to the default', onclick: () => set(element, p.name, null) }));
  updaters.set(id, now => {
    row.classList.toggle('changed', String(now.value) !== String(now.default));
    if (!inputs.includes(document.activeElement))
      show(now.value);
  });
  return row;
}

/** @param {{name: string, properties: Property[]}[]} elements */
function showControls(elements) {
  for (const { name, properties } of elements) {
    if (!properties.every(p => updaters.has(`${name}.${p.name}`))) {
      const section = make('details', { open: true });
      section.append(make('summary', { textContent: name }), ...properties.map(p => makeRow(name, p)));
      $('controls').prepend(section);
    }
    for (const p of properties) {
      updaters.get(`${name}.${p.name}`)(p);
      if (p.name === 'ae-region')
        metering = { element: name, region: p.value };
    }
  }
}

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

/** @param {Figures[]} history */
function showHistory(history) {
  const last = history.at(-1);
  if (!last)
    return;
  for (const loop of ['ae', 'awb']) {
    const state = last[`${loop}-state`];
    Object.assign($(`${loop}-state`), { textContent: `${loop.toUpperCase()} ${state}`, className: `badge ${state}` });
  }
  for (const [id, lines] of Object.entries(CHARTS)) {
    const [pen, width, height] = beginChart(id);
    let left = 0;
    for (const [field, colour, label, decimals, alone] of lines) {
      const fields = alone ? [field] : lines.filter(line => !line[4]).map(line => line[0]);
      const top = Math.max(1e-6, ...fields.flatMap(name => history.map(r => r[name] ?? 0))) * (alone ? 2.5 : 1.15);
      const text = label.replace('#', (last[field] ?? 0).toFixed(decimals));
      pen.strokeStyle = pen.fillStyle = colour;
      pen.fillText(text, left, 15);
      left += pen.measureText(text).width + 10;
      pen.beginPath();
      history.forEach((r, i) => pen.lineTo(width * i / (history.length - 1), height - (height - 20) * r[field] / top));
      pen.stroke();
    }
  }
}

/** @param {Uint8ClampedArray} pixels */
function showHistogram(pixels) {
  const [pen, width, height] = beginChart('histogram');
  const counts = [0, 1, 2].map(() => new Array(64).fill(0));
  let clipped = 0, total = 0;

  for (let i = 0; i < pixels.length; i += 4 * 7, total++) {
    counts.forEach((bins, c) => bins[pixels[i + c] >> 2]++);
    clipped += Math.max(pixels[i], pixels[i + 1], pixels[i + 2]) >= 254;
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
  $('clipped').textContent = `${(100 * clipped / total).toFixed(1)} % clipped`;
}

/** @param {number[]} corners @returns {number[]} x, y, width and height */
const toRegion = ([x0, y0, x1, y1]) =>
  [Math.min(x0, x1), Math.min(y0, y1), Math.abs(x1 - x0), Math.abs(y1 - y0)];

async function updatePicture() {
  const response = await request('picture');
  if (response.status === 204)
    return;
  const image = await createImageBitmap(await response.blob()), { width, height } = image;
  const canvas = Object.assign($('picture'), { width, height });
  const pen = canvas.getContext('2d', { willReadFrequently: true });
  const region = drag ? toRegion(drag) : metering?.region;

  canvas.style.setProperty('--aspect', width / height);
  pen.drawImage(image, 0, 0);
  image.close();
  showHistogram(pen.getImageData(0, 0, width, height).data);
  if (region?.length) {
    pen.strokeStyle = AMBER;
    pen.lineWidth = 2 * width / canvas.clientWidth;
    pen.strokeRect(...region.map((part, i) => part * (i % 2 ? height : width)));
  }
}

async function updateState() {
  const state = await (await request('state')).json();
  showControls(state.elements);
  showHistory(state.history);
  $('notes').textContent = [...state.warnings, pictureFault, refusal].filter(Boolean).join('\n');
}

/** @param {function(): Promise<void>} step @param {number} pause @param {function(string): void} report */
async function repeat(step, pause, report) {
  for (;;) {
    const fault = document.hidden ? '' : await step().then(() => '',
      error => error instanceof TypeError ? 'The pipeline does not answer.' : error.message);
    report(fault);
    await new Promise(resolve => setTimeout(resolve, fault ? 1000 : pause));
  }
}

/** @param {string} name */
async function download(name) {
  try {
    const href = URL.createObjectURL(await (await request(name)).blob());
    make('a', { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  } catch (error) {
    refusal = error.message;
  }
}

/** @param {PointerEvent} event @returns {number[]} */
const place = ({ offsetX, offsetY, target }) =>
  [offsetX / target.clientWidth, offsetY / target.clientHeight].map(v => Math.min(Math.max(v, 0), 1));

$('picture').onpointerdown = event => {
  drag = metering && [...place(event), ...place(event)];
  event.target.setPointerCapture(event.pointerId);
};
$('picture').onpointermove = event => drag?.splice(2, 2, ...place(event));
$('picture').onpointerup = () => {
  if (!drag)
    return;
  const region = toRegion(drag).map(part => Math.floor(part * 1000) / 1000);
  metering.region = region[2] > 0.01 && region[3] > 0.01 ? region : [];
  drag = null;
  set(metering.element, 'ae-region', metering.region);
  set(metering.element, 'ae-metering-mode', metering.region.length ? 'region' : null);
};
$('filter').oninput = ({ target }) => {
  for (const row of document.querySelectorAll('.row'))
    row.hidden = !(row.firstChild.textContent + row.title).toLowerCase().includes(target.value.toLowerCase());
};
$('tuning').onclick = () => download('tuning.json');
$('launch').onclick = () => download('launch.sh');

repeat(updateState, 250, fault => $('status').textContent = fault);
repeat(updatePicture, 60, fault => pictureFault = fault);
