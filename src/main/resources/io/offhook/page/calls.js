// Finding a call, and comparing someone else's records with the bills.

import { authorized, download, perform } from './acts.js';
import { go, here, inView, link } from './address.js';
import { read } from './books.js';
import { ask } from './dialog.js';
import { counted, total } from './format.js';
import { html } from './lit-html.js';
import { choosingFiles, say, submitting } from './screen.js';
import { offsetOf, once, pagedTable, rowsIfAny, sums, table } from './table.js';
import { unknownOffice } from './usage.js';

/** @typedef {import('./screen.js').Row} Row */
/** @typedef {import('./address.js').Place} Place */

const MOST_FOUND = 500;
const FIELDS = Object.entries({
  number: 'Number', from: 'From day', to: 'To day', carrier: 'Carrier', end_office: 'End office', trunk_group: 'Trunk group', id: 'Id', load: 'Load',
});
const FOUND = ['seized', 'fate', 'end_office', 'trunk_group', 'direction', 'carrier', 'calling', 'called', 'seconds', 'period', 'source', 'note', 'history'];
const SECONDS = ['calls', 'our_seconds', 'their_seconds', 'our_conversation_seconds', 'our_set_up_seconds', 'our_unanswered_seconds'];
const DOLLARS = ['calls', 'our_amount', 'excess_amount', 'calls_not_fully_rated'];
const DIFFERING = ['result', 'calling', 'called', 'our_seized', 'their_seized', 'our_seconds', 'their_seconds', 'carrier', 'bill', 'our_amount', 'excess_amount'];

/** @param {Place} place */
const searchOf = place => Object.fromEntries([...FIELDS.map(([name]) => name), 'open'].flatMap(name => (place[name] ? [[name, place[name]]] : [])));

/** @param {File[]} files */
const compare = ([file]) => perform(async () => {
  const fields = new FormData(/** @type {HTMLFormElement} */ (document.querySelector('#compare form')));
  const query = { period: fields.get('period'), carrier: fields.get('carrier'), source: file.name };
  const { summary, remarks, calls } = await authorized('compare', query, { role: 'read', body: file });
  const differing = total(summary.filter((/** @type {Row} */ row) => row.result !== 'matched'), 'calls');
  say('');
  await ask({
    title: `${file.name} beside the billed calls of ${query.period}${query.carrier ? ` for carrier ${query.carrier}` : ''}`,
    content: () => html`${table(['result', ...SECONDS], summary, { totals: sums(summary, SECONDS) })}
      <h3>Dollars <small>The excess is what we bill above their records. Calls that only they have, and unrated ones, have no amount.</small></h3>
      ${table(['result', ...DOLLARS], summary, { totals: sums(summary, DOLLARS) })}
      ${remarks.map((/** @type {string} */ remark) => html`<p>${remark}</p>`)}
      <h3>Calls that differ ${differing > calls.length ? html`<small>${calls.length} of them. <code>offhook compare</code> lists all.</small>` : ''}
        <small>These times are by your browser's clock.</small></h3>
      ${table(DIFFERING, calls)}`,
  });
  return `${counted(differing, 'call')} did not match. Nothing was changed.`;
});

/** @param {Row} call */
const grounds = call => (call.why_party
  ? html`<details><summary>Local party ${call.local_party}</summary>
      <p>${call.why_party}</p><p>End office: ${call.why_at_office}</p><p>${call.why_places}</p></details>`
  : '');

/**
 * @param {Place} place
 * @param {Row[]} rows
 * @param {Row[] | undefined} offices
 */
function results(place, rows, offices) {
  const [calls, remarks] = [rows.filter(row => row.record), rows.filter(row => !row.record)];
  const isCut = calls.length > MOST_FOUND;
  const inFull = (/** @type {Row} */ call) => (call.end_office ? html`${link('In full', { ...here(), record: call.record })} ${grounds(call)}` : '');
  const billed = sums(calls.filter(call => call.fate === 'mediated'), ['seconds']);
  return html`
    ${remarks.map(({ note }) => html`<p class="warning">${note}</p>`)}
    ${isCut ? html`<p class="warning">More than ${MOST_FOUND} match, and only those of the first days are here. Narrow the search, or download it.</p>` : ''}
    ${pagedTable(place, FOUND, calls.toReversed().slice(offsetOf(place)),
      { action: inFull, totals: isCut ? undefined : { ...billed, fate: 'mediated' }, none: unknownOffice(place, offices) || 'No record matches.' })}
    <p>${download('Download CSV', 'calls.csv', 'v1/calls', { ...searchOf(place), format: 'csv' })}</p>`;
}

/** @type {import('./books.js').View} */
export const calls = {
  title: 'Calls',
  filters: [...FIELDS.map(([name]) => name), 'open', 'record'],
  reports(place) {
    const search = searchOf(place);
    const query = place.record ? { record: place.record } : { ...search, limit: MOST_FOUND + 1 };
    return {
      found: () => (place.record || Object.keys(search).length ? read('calls', query) : Promise.resolve(null)),
      offices: () => read('end-offices'),
    };
  },
  draw: ({ found, offices }, place) => html`
    <section id="calls">
      <h2>Find a call <small>In all periods. Times are those of its end office.</small></h2>
      <form @submit=${submitting(search => go(inView('calls', search)))}>
        ${FIELDS.map(([name, label]) => html`<label>${label}
          <input name=${name} size="12" type=${name === 'from' || name === 'to' ? 'date' : 'text'} .value=${place[name] ?? ''}></label>`)}
        <button>Find</button> ${link('Calls in progress', inView('calls', { open: true }), Boolean(place.open))}
      </form>
      ${place.record && html`<h3>One call in full ${link('Back to the list', { ...place, record: '' })}</h3>`}
      ${once(found, rows => rows && (place.record ? table(Object.keys(rows[0] ?? {}), rows) : results(place, rows, rowsIfAny(offices))))}
    </section>
    <section id="compare">
      <h2>Compare <small>A carrier's records, or another source's, with the calls that were billed. The file is not kept.</small></h2>
      <form @submit=${submitting(() => {})}>
        <label>Period <input name="period" size="8" placeholder="YYYY-MM" .value=${place.period ?? ''}></label>
        <label>Carrier <input name="carrier" size="5" placeholder="all"></label>
        <label>Their file <input type="file" @change=${choosingFiles(compare)}></label>
      </form>
    </section>`,
};
