// Tables and their pages.

import { go, here } from './address.js';
import { localTime, money, number, sentence, total } from './format.js';
import { html } from './lit-html.js';

/** @typedef {import('./screen.js').Row} Row */

export const PAGE_ROWS = 20;

const MONEY = new Set(['amount', 'total']);
/** One call may cost a small part of a cent. */
const SMALL_MONEY = new Set(['our_amount', 'excess_amount']);
const WORDY = new Set(['message', 'working', 'record', 'outcome', 'note', 'history', 'source', 'subject', 'detail', 'name']);
const MARKED = new Set(['basis', 'status', 'fate', 'clock']);
const UNREMARKABLE = new Set(['recorded', 'mediated']);

/**
 * A column's numbers all get the same decimals, so that their points line up.
 * @param {string} column
 * @param {Row[]} rows
 */
function decimalsOf(column, rows) {
  const most = column === 'rate' ? 8 : 2;
  return Math.max(0, ...rows.map(row => (typeof row[column] === 'number' ? row[column].toFixed(most).replace(/^.*\.|0+$/g, '').length : 0)));
}

/**
 * A time with an offset is an end office's own, and keeps its clock. One in UTC is shown by the browser's.
 * @param {string} column
 * @param {any} value
 * @param {number} decimals
 */
function shown(column, value, decimals) {
  if (typeof value === 'number' && SMALL_MONEY.has(column)) {
    return money(value, 4);
  }
  if (typeof value === 'number') {
    return MONEY.has(column) ? money(value) : column === 'position' || column === 'circuit' ? value : number(value, decimals);
  }
  if (!value) {
    return value === null && MONEY.has(column) ? 'unrated' : '';
  }
  if (MARKED.has(column) && !UNREMARKABLE.has(value)) {
    return html`<span class="mark" data-mark=${value}>${value.replace('_', ' ')}</span>`;
  }
  const time = WORDY.has(column) ? null : /^(\d{4}-\d\d-\d\d)T([\d:.]+)(Z|[-+][\d:]+)$/.exec(value);
  return time ? (time[3] === 'Z' ? localTime(value) : `${time[1]} ${time[2]}`) : value;
}

/**
 * @param {string[]} columns
 * @param {Row[]} rows
 * @param {{ action?: (row: Row) => unknown, totals?: Row, none?: unknown }} extras `action` gives a row's buttons
 */
export function table(columns, rows, { action, totals, none = 'None.' } = {}) {
  if (!rows.length) {
    return html`<p class="faint">${none}</p>`;
  }
  const all = totals ? [...rows, totals] : rows;
  const layout = columns.map(column => ({
    column,
    label: column.replaceAll('_', ' ').replace(/\b(piu|pvu|voip)\b/, word => (word === 'voip' ? 'VoIP' : word.toUpperCase())),
    decimals: decimalsOf(column, all),
    kind: MONEY.has(column) || all.some(row => typeof row[column] === 'number') ? 'number' : WORDY.has(column) ? 'wordy' : '',
  }));
  const cells = (/** @type {Row} */ row) => layout.map(({ column, label, decimals, kind }) => {
    const content = shown(column, row[column], decimals);
    return html`<td class="${kind} ${content === '' ? 'blank' : ''}" data-label=${label}>${content}</td>`;
  });
  return html`<div class="rows"><table>
    <thead><tr>${layout.map(({ label, kind }) => html`<th class=${kind}>${label}</th>`)}${action && html`<td></td>`}</tr></thead>
    <tbody>${rows.map(row => html`<tr>${cells(row)}${action && html`<td class="action">${action(row)}</td>`}</tr>`)}</tbody>
    ${totals && html`<tfoot><tr>${cells({ ...totals, [columns[0]]: 'Total' })}</tr></tfoot>`}
  </table></div>`;
}

/**
 * @param {Row[]} rows
 * @param {string[]} columns
 */
export const sums = (rows, columns) => Object.fromEntries(columns.map(column => [column, total(rows, column)]));

/** @param {import('./address.js').Place} place */
export const offsetOf = place => PAGE_ROWS * Math.max(0, (parseInt(place.page) || 1) - 1);

/**
 * Asks for one page and a row more, which tells whether there is a next.
 * @param {import('./address.js').Place} place
 */
export const onePage = place => ({ offset: offsetOf(place), limit: PAGE_ROWS + 1 });

/**
 * @param {import('./address.js').Place} place
 * @param {number} rowsLeft from the first of this page on
 */
export function pager(place, rowsLeft) {
  const offset = offsetOf(place);
  const turn = (/** @type {number} */ pages) => () => go({ ...here(), page: offset / PAGE_ROWS + 1 + pages });
  return offset === 0 && rowsLeft <= PAGE_ROWS ? '' : html`<p class="pager">
    <button ?disabled=${offset === 0} @click=${turn(-1)}>Previous</button>
    <button ?disabled=${rowsLeft <= PAGE_ROWS} @click=${turn(1)}>Next</button>
    ${rowsLeft > 0 ? `Rows ${number(offset + 1)} to ${number(offset + Math.min(rowsLeft, PAGE_ROWS))}` : 'This is past the last row.'}
  </p>`;
}

/**
 * A table of the rows that `onePage` asked for.
 * @param {import('./address.js').Place} place
 * @param {Parameters<typeof table>} content
 */
export const pagedTable = (place, ...[columns, rows, extras]) =>
  html`${rows.length || !offsetOf(place) ? table(columns, rows.slice(0, PAGE_ROWS), extras) : ''}${pager(place, rows.length)}`;

/**
 * Draws a report once it has come.
 * @param {any} report
 * @param {(report: any) => unknown} draw
 */
export function once(report, draw) {
  if (report instanceof Error) {
    return html`<p class="bad">This cannot be shown. ${sentence(report.message)}</p>`;
  }
  return report === undefined ? html`<p class="faint">Loading…</p>` : draw(report);
}

/** @param {any} report */
export const rowsIfAny = report => /** @type {Row[] | undefined} */ (Array.isArray(report) ? report : undefined);
