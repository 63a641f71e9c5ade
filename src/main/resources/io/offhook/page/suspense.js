// The records that could not be billed. Many have no period or carrier yet, so only their reason and source narrow them.

import { button, change, confirm, correct, download, NOTE } from './acts.js';
import { go, inView, link } from './address.js';
import { call } from './api.js';
import { read } from './books.js';
import { counted, number, total } from './format.js';
import { html } from './lit-html.js';
import { reloadButton } from './loads.js';
import { redraw } from './screen.js';
import { offsetOf, once, PAGE_ROWS, pager, rowsIfAny, sums, table } from './table.js';

/** @typedef {import('./screen.js').Row} Row */
/** @typedef {import('./address.js').Place} Place */

/** @type {[RegExp, string][]} */
const CURES = [
  [/^unknown-(end-office|trunk-group|carrier)/, 'Add what is missing to the configuration, reload it, and recycle.'],
  [/^no-tariff/, 'Add an earlier version of the tariff, reload the configuration, and recycle.'],
  [/^(no-setup|no-release|late-event|glare)/, 'Send the missing events, and recycle.'],
  [/^(capture-gap|one-sided)/, 'Send the missing capture, and recycle. If it is lost, you may accept the gaps.'],
  [/^too-many/, 'Raise max_open_calls, reload the configuration, and recycle.'],
  [/^unknown-layout/, 'Map or ignore this kind of record, reload the configuration, and recycle; or write it off.'],
  [/^conflict/, 'An earlier record of the same call is billed. Write this one off, or prefer it if it is the right one.'],
  [/^too-old/, 'Its period no longer takes usage. Write it off.'],
  [/./, 'Send a mended record, and write this one off.'],
];

/** Their ids must fit in a request's address. */
const MOST_TICKED = 100;

/** The rows that have been ticked, on any page of one list. */
const ticked = { list: '', ids: /** @type {Set<string>} */ (new Set()) };

/** @param {Row} selection */
async function preview(selection) {
  const { ticket, sources } = await call('v1/suspense/preview', selection);
  if (!sources.length) {
    throw new Error('Nothing was done: those records are no longer in suspense');
  }
  const unmeasured = total(sources, 'unmeasured');
  const rows = sources.map((/** @type {Row} */ row) => (row.unmeasured === row.records ? { ...row, minutes: 'unknown' } : row));
  const totals = sums(sources, unmeasured === total(sources, 'records') ? ['records'] : ['records', 'minutes']);
  const touches = html`${table(['source', 'reason', 'records', 'minutes'], rows, { totals })}
    ${unmeasured ? html`<p class="faint">The minutes leave out ${counted(unmeasured, 'record')} that cannot be timed, as events and the
      calls of an unknown trunk group cannot.</p>` : ''}`;
  return { ticket, touches, records: counted(total(sources, 'records'), 'record') };
}

/**
 * @param {Row} selection
 * @param {boolean} acceptsGaps
 */
async function recycle(selection, acceptsGaps) {
  const { previewed, acts } = await confirm(() => preview({ ...selection, for_recycle: true }), ({ records, touches }) => ({
    title: acceptsGaps ? `Accept the gaps in ${records}?` : `Recycle ${records}?`,
    content: () => html`${touches}<p>${acceptsGaps ? 'Calls that were open across a gap will be billed as measured.' : ''}
      A circuit's suspended events can only be recycled together, so all of them are counted here.</p>`,
    verb: acceptsGaps ? 'Accept the gaps' : 'Recycle',
  }));
  const { recycled } = await change('suspense/recycle', { ...selection, ticket: previewed.ticket, accept_gaps: acceptsGaps, acts });
  ticked.ids.clear();
  const left = await call('v1/suspense/counts', { ...selection, id: '' })
    .then(counts => `This list now has ${counted(total(counts, 'records'), 'record')}.`, () => '');
  return `${counted(recycled, 'record')} tried again. ${left}`;
}

/** @param {Row} selection */
async function writeOff(selection) {
  const { previewed, typed, acts } = await confirm(() => preview(selection), ({ records, touches }) =>
    ({ title: `Write off ${records}, never to be billed?`, content: () => touches, field: NOTE, verb: 'Write off' }));
  const { written_off } = await change('suspense/write-off', { ...selection, ticket: previewed.ticket, note: typed, acts });
  ticked.ids.clear();
  return `${counted(written_off, 'record')} written off.`;
}

/** @param {Row} selection */
async function prefer(selection) {
  const { ticket, touches, records } = await preview(selection);
  const outcome = await correct({
    title: `Bill ${records} in place of the earlier ones?`,
    touches,
    verb: 'Prefer',
    done: 'The earlier records are written off.',
    path: 'suspense/prefer',
    query: { ...selection, ticket },
  });
  ticked.ids.clear();
  return outcome;
}

/**
 * @param {Place} place
 * @param {Row[]} counts
 * @param {Row[]} rows
 */
function list(place, counts, rows) {
  const { reason, source } = place;
  if (ticked.list !== `${reason} ${source}`) {
    Object.assign(ticked, { list: `${reason} ${source}`, ids: new Set() });
  }
  const { ids } = ticked;
  const selection = { reason, source, id: [...ids].join(',') };
  const tick = (/** @type {Row} */ { id, position }) => html`<input type="checkbox" aria-label="Choose the record at ${position}"
    .checked=${ids.has(id)} ?disabled=${ids.size >= MOST_TICKED && !ids.has(id)} @change=${() => { if (!ids.delete(id)) { ids.add(id); } redraw(); }}>`;
  return html`
    ${counts.length ? html`<p id="suspense-acts">
      For the ${ids.size ? counted(ids.size, 'ticked record') : `${counted(total(counts, 'records'), 'record')} of this list`}:
      ${button('Recycle…', () => recycle(selection, false))}
      ${button('Write off…', () => writeOff(selection))}
      ${reason === 'conflict' ? button('Prefer…', () => prefer(selection)) : ''}
      ${reason === 'capture-gap' || reason === 'one-sided' ? button('Accept gaps…', () => recycle(selection, true)) : ''}
      ${ids.size ? html`<button @click=${() => { ids.clear(); redraw(); }}>Clear the ticks</button>` : ''}
    </p>` : ''}
    ${counts.length && !rows.length ? '' : table(['reason', 'source', 'position', 'message', 'record'], rows,
      { action: tick, none: reason || source ? 'No suspended record has that reason and source.' : 'Nothing is suspended.' })}
    ${pager(place, total(counts, 'records') - offsetOf(place))}`;
}

/**
 * The server counts from the first record to have come, and the page from the last.
 * @param {Place} place
 */
async function newestRows(place) {
  const { reason, source } = place;
  const counts = await read('suspense/counts', { reason, source });
  const end = total(counts, 'records') - offsetOf(place);
  const offset = Math.max(0, end - PAGE_ROWS);
  /** @type {Row[]} */
  const rows = end > 0 ? await read('suspense', { reason, source, detailed: true, offset, limit: end - offset }) : [];
  return { counts, rows: rows.toSorted((one, other) => (one.id < other.id ? 1 : -1)) };
}

/** @type {import('./books.js').View} */
export const suspense = {
  title: 'Suspense',
  filters: ['reason', 'source'],
  reports: place => ({
    page: () => newestRows(place),
    reasons: () => read('suspense/counts', { source: place.source }),
    loads: () => read('loads', { newest_first: true, limit: 2000 }),
  }),
  draw({ page, reasons, loads }, place) {
    const { reason, source = '' } = place;
    const sources = new Set([source, ...(rowsIfAny(loads) ?? []).filter(load => load.suspended).map(load => load.source)].filter(Boolean));
    const choose = (/** @type {Event} */ event) => go(inView('suspense', { reason, source: /** @type {HTMLSelectElement} */ (event.target).value }));
    return html`<section id="suspense">
      <h2>Suspense <small>Records that could not be billed, in all periods.</small>
        <span class="tools">${reloadButton()} ${download('Download CSV', 'suspense.csv', 'v1/suspense', { reason, source, format: 'csv' })}</span></h2>
      <nav id="reasons" aria-label="Reasons">${link('Any reason', inView('suspense', { source }), !reason)}
        ${rowsIfAny(reasons)?.map(count =>
          link(`${count.reason} ${number(count.records)}`, inView('suspense', { source, reason: count.reason }), reason === count.reason))}</nav>
      <label>Source <select @change=${choose}><option value="" .selected=${!source}>any</option>
        ${[...sources].map(name => html`<option value=${name} .selected=${name === source}>${name}</option>`)}</select></label>
      <p id="cure">${reason ? CURES.find(([kinds]) => kinds.test(reason))?.[1] : rowsIfAny(reasons)?.length ? 'Choose a reason to see its cure.' : ''}</p>
      ${once(page, ({ counts, rows }) => list(place, counts, rows))}
    </section>`;
  },
};
