// Bars of minutes by bucket. They are boxes sized in percent, so they follow the window's size with no script.

import { number, total } from './format.js';
import { html } from './lit-html.js';

/** @typedef {import('./screen.js').Row} Row */

const BUCKETS = Object.entries({ interstate: 'interstate', intrastate_voip: 'intrastate VoIP', intrastate: 'intrastate' });
const MOST_CARRIERS = 8;
const DAY_MS = 86_400_000;

export const legend = html`<span class="legend">${BUCKETS.map(([bucket, name]) => html`<i class=${bucket}></i>${name} `)}</span>`;

/**
 * @param {Row} row
 * @param {number} sign 1 for the buckets above zero, or -1 for those below, which a correction can make
 */
const extent = (row, sign) => BUCKETS.reduce((sum, [bucket]) => sum + Math.max(0, sign * (row[bucket] ?? 0)), 0);

/**
 * @param {Row} row
 * @param {number} sign
 * @param {number} whole the minutes that fill the bar's room
 */
const boxes = (row, sign, whole) => BUCKETS.filter(([bucket]) => sign * row[bucket] > 0).map(([bucket, name]) =>
  html`<i class=${bucket} style="flex-basis: ${(100 * sign * row[bucket]) / whole}%"
    title="${row.day ?? row.carrier}: ${number(row[bucket])} ${name} minutes"></i>`);

/** @param {Row[]} rows */
export function byCarrier(rows) {
  const sorted = [...rows].sort((one, other) => Math.abs(other.minutes) - Math.abs(one.minutes));
  const rest = sorted.splice(MOST_CARRIERS);
  if (rest.length) {
    sorted.push({ carrier: 'others', ...Object.fromEntries(['minutes', ...BUCKETS.map(([bucket]) => bucket)].map(name => [name, total(rest, name)])) });
  }
  const below = Math.max(0, ...sorted.map(row => extent(row, -1)));
  const above = Math.max(1, ...sorted.map(row => extent(row, 1)));
  return html`<div id="by-carrier">${sorted.map(row => html`
    <span>${row.carrier}</span>
    <div class="bar">
      <div class="below" style="flex-grow: ${below}">${boxes(row, -1, below)}</div>
      <div class="above" style="flex-grow: ${above}">${boxes(row, 1, above)}</div>
    </div>
    <span class="number">${number(row.minutes)}</span>`)}</div>`;
}

/**
 * @param {Row} period
 * @returns {string[]}
 */
export const daysOf = ({ first_day, last_day }) =>
  Array.from({ length: (Date.parse(last_day) - Date.parse(first_day)) / DAY_MS + 1 }, (_, index) =>
    new Date(Date.parse(first_day) + index * DAY_MS).toISOString().slice(0, 10));

/**
 * Every day of the period has a place, so that a missing one shows as a gap.
 * @param {Row[]} rows
 * @param {Row} period
 */
export function byDay(rows, period) {
  const own = rows.filter(row => row.day >= period.first_day);
  const most = Math.max(1, ...own.map(row => extent(row, 1)));
  return html`<p class="faint">The busiest day has ${number(Math.max(0, ...own.map(row => row.minutes)))}.
    ${own.length < rows.length ? 'Late usage of earlier months is not drawn.' : ''}</p>
    <div id="by-day">${daysOf(period).map((day, index) => html`<div>
      <div class="column">${boxes(own.find(row => row.day === day) ?? {}, 1, most)}</div>
      <span>${index % 7 === 0 ? day.slice(5) : ''}</span>
    </div>`)}</div>`;
}
