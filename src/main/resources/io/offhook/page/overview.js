// What needs attention, and the period at a glance.

import { inView, link } from './address.js';
import { read, server } from './books.js';
import { byCarrier, byDay, legend } from './chart.js';
import { counted, money, number, sentence, total } from './format.js';
import { html } from './lit-html.js';
import { offsetOf, once, pagedTable, rowsIfAny } from './table.js';

/** @typedef {import('./screen.js').Row} Row */
/** @typedef {import('./address.js').Place} Place */
/** @typedef {import('./books.js').Status} Status */

/** Where each kind of notice is dealt with. The others concern usage. */
const PLACES = Object.entries({
  closing: /-day$|^estimate/,
  suspense: /^capture-gap|^one-sided/,
  loads: /^file-|^feed-|-load$|^passed-over|^dated-ahead|^unreadable|^count-|^second-source/,
});

/** @param {Row} notice */
function cure({ kind, carrier, end_office, from }) {
  const view = PLACES.find(([, kinds]) => kinds.test(kind))?.[0] ?? 'usage';
  return link(`See ${view}`, inView(view, view === 'usage' ? { carrier, end_office } : view === 'closing' ? { day: from } : {}));
}

const firstSteps = () => html`<section id="first-steps">
  <h2>No records have come yet</h2>
  <ol>
    <li>List your end offices and trunk groups in the configuration. <code>offhook check</code> tells you if it is sound.</li>
    <li>Drop a file of call records on this page, or choose one under ${link('Loads', inView('loads'))}. A switch can also send to the server.</li>
    <li>Look under ${link('Suspense', inView('suspense'))} for records that could not be billed. It says how to mend each kind.</li>
    <li>When the month is over, go to ${link('Closing', inView('closing'))} for the checklist and the statements.</li>
  </ol>
</section>`;

/**
 * @param {any} notices
 * @param {Place} place
 * @param {Status} status
 */
function attention(notices, place, { balance, periods, today }) {
  const kinds = Map.groupBy(rowsIfAny(notices) ?? [], notice => notice.kind);
  const items = [
    ...server.warnings.map(sentence),
    ...(balance.suspended ? [link(`${counted(balance.suspended, 'record')} in suspense`, inView('suspense'))] : []),
    ...periods.filter(each => each.status === 'open' && each.last_day < today)
      .map(({ period }) => link(`${period} has ended, and is not closed`, { view: 'closing', period })),
    ...[...kinds].map(([kind, own]) => link(counted(own.length, `${kind} notice`), inView('overview', { kind }), place.kind === kind)),
  ];
  return html`<ul>${items.map(item => html`<li>${item}</li>`)}</ul>
    ${once(notices, () => (items.length ? '' : html`<p class="faint">Nothing does.</p>`))}
    ${place.kind && once(notices, () => pagedTable(place, ['carrier', 'end_office', 'minutes', 'message'],
      (kinds.get(place.kind) ?? []).slice(offsetOf(place)), { action: cure, none: `There is no ${place.kind} notice.` }))}`;
}

/** @param {Record<string, string>} figures */
const tiles = figures => html`<dl>${Object.entries(figures).map(([name, value]) => html`<div><dt>${name}</dt><dd>${value}</dd></div>`)}</dl>`;

/** @param {Row[]} carriers */
const bills = carriers => tiles({
  'access minutes': number(total(carriers, 'minutes')),
  [carriers.some(row => row.partial === 'yes') ? 'billed, without what is unrated' : 'billed']: money(total(carriers, 'amount')),
  carriers: number(carriers.length),
});

/** @type {import('./books.js').View} */
export const overview = {
  title: 'Overview',
  filters: ['kind'],
  hasPeriod: true,
  reports: ({ period }) => ({
    carriers: () => read('summary', { period, by: 'carrier' }),
    days: () => read('summary', { period, by: 'day' }),
    notices: () => read('notices', { period }),
  }),
  draw({ carriers, days, notices }, place, status) {
    const period = status.periods.find(each => each.period === place.period);
    const balance = Object.entries(status.balance).map(([name, count]) => [name.replace('_', ' '), number(count)]);
    return !status.balance.read && !period ? firstSteps() : html`
      ${period && html`
        <section class="half" id="bills"><h2>The bills of ${period.period}</h2>${once(carriers, bills)}
          <h3>Minutes by carrier ${legend}</h3>${once(carriers, byCarrier)}</section>
        <section class="half"><h2>Minutes by day</h2>${once(days, rows => byDay(rows, period))}</section>`}
      <section id="attention"><h2>What needs attention</h2>${attention(notices, place, status)}</section>
      <section id="intake"><h2>Records, in all periods</h2>
        ${tiles({ ...Object.fromEntries(balance), 'arriving each second': number(server.recordsASecond) })}</section>`;
  },
};
