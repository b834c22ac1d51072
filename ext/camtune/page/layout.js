/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where each known property stands, and in which unit. Any other goes under "Other". */

/** @type {{title: string, names: string[], closed?: boolean, caution?: string}[]} */
export const GROUPS = [
  { title: 'Exposure', names: ['ae-enable', 'exposure-value', 'exposure-time', 'gain', 'digital-gain',
    'ae-metering-mode', 'ae-region', 'ae-constraint-mode', 'ae-flicker-mode'] },
  { title: 'White balance', names: ['awb-enable', 'awb-mode', 'color-temperature', 'red-gain', 'blue-gain'] },
  { title: 'Colour', names: ['saturation', 'hue', 'color-matrix', 'ir-subtraction'] },
  { title: 'Tone', names: ['brightness', 'contrast', 'gamma', 'tone-mapping', 'black-level', 'white-level'] },
  { title: 'Detail and noise', names: ['sharpness', 'denoise', 'temporal-denoise', 'defect-correction',
    'lens-shading', 'demosaic', 'isp-quality'] },
  { title: 'Exposure limits', closed: true, names: ['min-exposure-time', 'max-exposure-time', 'min-gain',
    'max-gain', 'ae-speed', 'exposure-ratio'] },
  { title: 'Focus', closed: true, names: ['af-mode', 'af-region', 'lens-position'] },
  { title: 'Night and flash', closed: true, names: ['night-mode', 'night-lux', 'day-lux', 'flash-mode'] },
  { title: 'View', closed: true, names: ['zoom', 'pan', 'tilt', 'mirror', 'boxes', 'test-pattern'] },
  { title: 'Other', closed: true, names: [] },
  { title: 'Stream', closed: true, caution: 'A change here may restart the stream, or decide when it ends.',
    names: ['sensor-mode', 'isp', 'wdr-mode', 'video-direction', 'crop-left', 'crop-right', 'crop-top',
      'crop-bottom', 'standard', 'interface', 'layout', 'channel-map', 'field-order', 'no-signal',
      'vendor-params', 'startup', 'low-latency', 'timeout', 'max-restarts', 'num-buffers'] },
];

/** @type {[RegExp, string][]} */
const UNITS = [[/exposure-time$/, 'µs'], [/(^|-)gain$/, '×'], [/-temperature$/, 'K'], [/^exposure-value$/, 'EV'],
  [/-lux$/, 'lux'], [/^crop-/, 'px'], [/^timeout$/, 'ms']];

/** The useful part of a range that is too wide for a slider. @type {Object<string, number[]>} */
export const SPANS = {
  'red-gain': [0.25, 8], 'blue-gain': [0.25, 8], 'digital-gain': [0.5, 16], 'gamma': [1, 3.5],
  'exposure-value': [-4, 4], 'color-temperature': [2000, 12000],
};

/** @param {string} name */
export const groupOf = name =>
  GROUPS.find(group => group.names.includes(name)) ?? GROUPS.find(group => !group.names.length);

/** @param {string} name */
export const unitOf = name => UNITS.find(([pattern]) => pattern.test(name))?.[1];
