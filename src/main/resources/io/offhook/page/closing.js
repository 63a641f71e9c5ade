// Is it all there? Then the close, and the statements. All of this concerns the whole period, so it takes no filter.

import { authorized, button, change, confirm, correct, download, NOTE, perform } from './acts.js';
import { inView, link } from './address.js';
import { call } from './api.js';
import { read } from './books.js';
import { daysOf } from './chart.js';
import { counted, localTime, sentence, total } from './format.js';
import { html } from './lit-html.js';
import { submitting } from './screen.js';
import { offsetOf, once, pagedTable, sums, table } from './table.js';

/** @typedef {import('./screen.js').Row} Row */
/** @typedef {import('./address.js').Place} Place */

const WEEKDAYS = ['Sun', 'Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat'];

/** @param {Row[]} items */
const checklist = items => table(['status', 'check', 'detail'], items.toSorted((one, other) => other.status.localeCompare(one.status)));

/** @param {string} period */
async function close(period) {
  const path = `periods/${period}/close`;
  const { typed, acts } = await confirm(() => authorized(path, { dry_run: true }), trial => ({
    title: `Close ${period}?`,
    content: () => html`<p>Its bills will be final. Records that come later are billed as late usage.</p>${checklist(trial.checklist)}`,
    field: { label: 'Date of the statements', type: 'date', value: trial.statement_date },
    verb: 'Close the period',
  }));
  const { warnings, statement_date } = await change(path, { date: typed, acts });
  return warnings[0] === 'it was closed already'
    ? `Nothing was done: ${period} was closed already.`
    : `${period} is closed. Its statements are final, and dated ${statement_date}.`;
}

/** @param {string} period */
const reopen = async period =>
  correct({ title: `Reopen ${period}, and make its statements void?`, verb: 'Reopen', path: `periods/${period}/reopen`,
    done: `${period} is open again, and its statements are void.`, touches: table(['invoice', 'name', 'statement_date', 'total'], await call('v1/register', { period })) });

/**
 * @param {Row} period
 * @param {Row[]} days
 * @param {Place} place
 */
function calendar(period, days, place) {
  const cell = (/** @type {string} */ day) => {
    const row = days.find(each => each.day === day);
    const state = row ? ['missing', 'low', 'estimated'].find(name => row[name]) ?? (row.calls && row.unjudged < row.trunk_groups ? 'ok' : 'unjudged') : 'to-come';
    const words = !row ? 'not over' : state === 'ok' || state === 'unjudged' ? counted(row.calls, 'call') : `${row[state]} of ${row.trunk_groups} ${state}`;
    return html`<div data-mark=${state}>
      ${link(html`<b>${Number(day.slice(8))}</b> ${words}`, inView('closing', { day: place.day === day ? '' : day }), place.day === day)}</div>`;
  };
  const blanks = Array.from({ length: new Date(period.first_day).getUTCDay() }, () => html`<span></span>`);
  return html`<div id="calendar">${WEEKDAYS.map(name => html`<span>${name}</span>`)}${blanks}${daysOf(period).map(cell)}</div>`;
}

/**
 * Adds up an estimate's rows, of which it has one for each day and line.
 * @param {Row[]} rows
 * @param {(row: Row) => string} key
 */
const summed = (rows, key) => [...Map.groupBy(rows, key).values()]
  .map(own => ({ ...own[0], calls: total(own, 'calls'), minutes: total(own, 'seconds') / 60 }));

/** @param {Row} days */
async function estimate({ end_office, from, to }) {
  const days = { end_office, from, to };
  const { typed, acts } = await confirm(() => call('v1/estimates/proposal', days), rows => {
    const parts = summed(rows, row => `${row.trunk_group} ${row.carrier}`);
    return {
      title: `Bill this estimate for ${end_office}, from ${from} to ${to}?`,
      content: () => html`${table(['trunk_group', 'carrier', 'calls', 'minutes'], parts, { totals: sums(parts, ['calls', 'minutes']) })}
        ${rows[0].warning && html`<p class="warning">${sentence(rows[0].warning)}</p>`}`,
      field: NOTE,
      verb: 'Accept',
    };
  });
  const accepted = await change('estimates', { ...days, note: typed, acts });
  return `${counted(Math.round(total(accepted, 'seconds') / 60), 'estimated minute')} added at ${end_office}.`;
}

/** @param {Row} row */
async function withdrawEstimate(row) {
  const { end_office, from } = row;
  const { typed, acts } = await confirm(async () => row, () =>
    ({ title: 'Withdraw this estimate?', content: () => table(['end_office', 'from', 'to', 'calls', 'minutes'], [row]), field: NOTE, verb: 'Withdraw' }));
  await change('estimates', { end_office, from, note: typed, acts }, { method: 'DELETE' });
  return `The estimate for ${end_office} from ${from} is withdrawn.`;
}

/**
 * @param {Place} place
 * @param {Row[]} notices
 * @param {boolean} isOpen
 */
function gaps(place, notices, isOpen) {
  const { day } = place;
  const rows = notices.filter(notice => notice.kind.endsWith('-day') && (!day || (notice.from <= day && day <= notice.to)));
  return pagedTable(place, ['end_office', 'trunk_group', 'status', 'from', 'to', 'minutes'],
    rows.slice(offsetOf(place)).map(notice => ({ ...notice, status: notice.kind.replace('-day', '') })),
    { action: isOpen ? row => button('Estimate…', () => estimate(row)) : undefined });
}

/**
 * @param {Row[]} rows
 * @param {boolean} isOpen
 */
const estimateList = (rows, isOpen) => html`
  ${table(['end_office', 'from', 'to', 'calls', 'minutes'], summed(rows, row => `${row.end_office} ${row.from}`),
    { action: isOpen ? row => button('Withdraw…', () => withdrawEstimate(row)) : undefined })}
  ${isOpen ? html`<form @submit=${submitting(days => perform(() => estimate(days)))}>
    <label>End office <input name="end_office" size="12" required></label>
    <label>From <input name="from" type="date" required></label>
    <label>To <input name="to" type="date" required></label>
    <button>Estimate…</button>
  </form>` : ''}`;

/** @param {Row[]} invoices */
const register = invoices => table(['invoice', 'name', 'account', 'status', 'statement_date', 'due_date', 'total', 'partial'], invoices, {
  totals: sums(invoices, ['total']),
  action: ({ invoice, period, carrier }) =>
    ['html', 'xlsx'].map(format => download(format, `statement-${invoice}.${format}`, 'v1/statement', { period, carrier, format })),
});

/** @type {import('./books.js').View} */
export const closing = {
  title: 'Closing',
  filters: ['day'],
  hasPeriod: true,
  reports({ period }, { periods }) {
    const status = periods.find(each => each.period === period)?.status;
    const wanted = {
      checks: () => (status === 'open' ? read('checklist', { period }) : Promise.resolve([])),
      days: () => read('coverage', { period, by: 'day' }),
      notices: () => read('notices', { period }),
      estimates: () => read('estimates', { period }),
      invoices: () => read('register', { period }),
    };
    return Object.fromEntries(status ? Object.entries(wanted) : []);
  },
  draw({ checks, days, notices, estimates, invoices }, place, { periods }) {
    const period = periods.find(each => each.period === place.period);
    if (!period) {
      return html`<section><p class="faint">There is nothing to close.</p></section>`;
    }
    const isOpen = period.status === 'open';
    const mayBeEarly = !isOpen && Date.parse(period.closed_at) < Date.parse(period.bill_date) + 86_400_000;
    return html`
      <section id="checklist">
        ${isOpen
          ? html`<h2>Before you close ${period.period} <span class="tools">${button(`Close ${period.period}…`, () => close(period.period))}</span></h2>
            ${once(checks, checklist)}`
          : html`<h2>${period.period} was closed on ${localTime(period.closed_at)}
            <span class="tools">${mayBeEarly ? button('Reopen…', () => reopen(period.period)) : ''}</span></h2>
            <p>Its bills are final. To put one right on the next bill, withdraw a load or reprocess, under ${link('Loads', inView('loads'))}.</p>`}
      </section>
      <section class="half"><h2>Coverage <small>Each day's calls, or how many trunk groups are short of them. A grey day has too few to judge.</small></h2>
        ${once(days, rows => calendar(period, rows, place))}</section>
      <section class="half">
        <div id="gaps"><h2>Missing and low days ${place.day && `that include ${place.day}`}</h2>${once(notices, rows => gaps(place, rows, isOpen))}</div>
        <div id="estimates"><h3>Estimates</h3>${once(estimates, rows => estimateList(rows, isOpen))}</div>
      </section>
      <section id="statements">
        <h2>Statements <small>A partial total leaves out what is unrated.</small><span class="tools">
          ${download('Download all', `statements-${period.period}.zip`, 'v1/statements', { period: period.period })}</span></h2>
        ${once(invoices, register)}
      </section>`;
  },
};
