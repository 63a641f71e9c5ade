// A period's usage lines and charges.

import { button, download } from './acts.js';
import { go, inView, link } from './address.js';
import { call, save } from './api.js';
import { read } from './books.js';
import { ask } from './dialog.js';
import { html } from './lit-html.js';
import { say, submitting } from './screen.js';
import { once, onePage, pagedTable, rowsIfAny, sums, table } from './table.js';

/** @typedef {import('./screen.js').Row} Row */
/** @typedef {import('./address.js').Place} Place */

const LINE = ['carrier', 'end_office', 'trunk_group', 'direction', 'traffic', 'detail'];
const MINUTES = ['minutes', 'interstate', 'intrastate_voip', 'intrastate'];
const USAGE = [...LINE, 'calls', 'piu', 'piu_source', 'pvu', ...MINUTES, 'usage_period', 'basis'];
const CHARGES = ['carrier', 'end_office', 'element', 'bucket', 'quantity', 'rate', 'amount', 'corrects', 'basis'];

/** @param {Row} line */
const explanation = line => button('Explain', async () => {
  const key = Object.fromEntries([...LINE, 'period', 'usage_period', 'basis'].map(name => [name, line[name]]));
  const steps = await call('v1/explain', key);
  const title = LINE.map(name => line[name]).join(' · ');
  say('');
  if (await ask({ title, content: () => table(['step', 'working'], steps), verb: 'Download its calls' }) === null) {
    return '';
  }
  await save('calls.csv', 'v1/explain/calls', { ...key, format: 'csv' });
  return 'Downloaded calls.csv.';
});

/**
 * @param {Place} place
 * @param {Row[] | undefined} offices
 */
export const unknownOffice = ({ end_office }, offices) =>
  (end_office && offices?.every(office => office.end_office.toUpperCase() !== end_office.toUpperCase()) ? `No end office is called ${end_office}.` : '');

/** @param {Place} place */
const nothingFor = ({ period, carrier, end_office }) =>
  `There is nothing${carrier ? ` for carrier ${carrier}` : ''}${end_office ? ` at ${end_office}` : ''}${period ? ` in ${period}` : ''}.`;

/** @param {Place} place */
const filterOf = ({ period, carrier, end_office }) => ({ period, carrier, end_office });

/** @param {Place} place */
const reportOf = place => (place.list === 'charges' ? { name: 'charges', more: { detailed: true } } : { name: 'usage', more: {} });

/** @type {import('./books.js').View} */
export const usage = {
  title: 'Usage and charges',
  filters: ['carrier', 'end_office', 'list'],
  hasPeriod: true,
  reports: place => ({
    rows: () => read(reportOf(place).name, { ...filterOf(place), ...reportOf(place).more, ...onePage(place) }),
    carriers: () => read('summary', { ...filterOf(place), by: 'carrier' }),
    offices: () => read('end-offices'),
  }),
  draw({ rows, carriers, offices }, place) {
    const { name, more } = reportOf(place);
    const filter = filterOf(place);
    const summary = rowsIfAny(carriers);
    const extras = {
      action: name === 'usage' ? explanation : undefined,
      totals: summary && sums(summary, [...MINUTES, 'amount']),
      none: unknownOffice(place, rowsIfAny(offices)) || nothingFor(place),
    };
    return html`<section id="usage">
      <form id="filters" @submit=${submitting(chosen => go(inView('usage', { list: place.list, ...chosen })))}>
        <label>Carrier <input name="carrier" size="5" inputmode="numeric" placeholder="all" .value=${place.carrier ?? ''}></label>
        <label>End office <input name="end_office" size="14" placeholder="all" list="offices" .value=${place.end_office ?? ''}></label>
        <datalist id="offices">${rowsIfAny(offices)?.map(office => html`<option value=${office.end_office}></option>`)}</datalist>
        <button>Show</button>
      </form>
      <h2><nav aria-label="Lists">${link('Usage', inView('usage', filter), name === 'usage')}
        ${link('Charges', inView('usage', { ...filter, list: 'charges' }), name === 'charges')}</nav>
        <small>The totals are of all pages. ${summary?.some(row => row.partial === 'yes') ? 'Some quantities are unrated, and have no amount.' : ''}</small>
        <span class="tools">${download('Download CSV', `${name}.csv`, `v1/${name}`, { ...filter, ...more, format: 'csv' })}</span></h2>
      ${once(rows, page => pagedTable(place, name === 'usage' ? USAGE : CHARGES, page, extras))}
    </section>`;
  },
};
