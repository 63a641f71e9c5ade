// The reports of the chosen period, carrier and end office.

import { download, get } from './api.js';
import { BUCKETS, drawCarriers, drawDays } from './chart.js';
import { $, button, element, fill, guarded, shown, table } from './view.js';

const PAGE_ROWS = 12;
const LINE_KEY = ['period', 'carrier', 'end_office', 'trunk_group', 'direction', 'traffic', 'detail', 'usage_period', 'basis'];
const USAGE = ['carrier', 'end_office', 'trunk_group', 'direction', 'traffic', 'detail', 'calls', 'minutes', 'piu', 'piu_source',
  'pvu', 'interstate', 'intrastate_voip', 'intrastate', 'usage_period', 'basis'];

/** Where each kind of notice is dealt with. The others concern usage. */
const PLACES = Object.entries({
  estimates: /-day$|^estimate/,
  suspense: /^capture-gap|^one-sided/,
  loads: /^file-|^feed-|-load$|^passed-over|^dated-ahead|^unreadable/,
  charges: /^query-rate|^miles/,
});

let offsets = {};
export let filters = {};

export function setFilters(chosen) {
  filters = chosen;
  offsets = {};
}

/** Fetches one page and a row more, which tells whether there is a next. */
export async function paged(name, query, columns, action) {
  const [asked, offset] = [filters, offsets[name] ?? 0];
  const rows = await get(name, { ...query, offset, limit: PAGE_ROWS + 1 });
  if (asked !== filters || offset !== (offsets[name] ?? 0)) {
    return;
  }
  fill(`#${name} .rows`, rows.slice(0, PAGE_ROWS), page => table(columns, page, action));
  const turn = pages => async () => {
    offsets[name] = offset + pages * PAGE_ROWS;
    await paged(name, query, columns, action);
    [...$(`#${name} nav`).querySelectorAll('button:enabled')].at(pages > 0 ? -1 : 0)?.focus();
  };
  $(`#${name} nav`).hidden = offset === 0 && rows.length <= PAGE_ROWS;
  fill(`#${name} nav`, [query, offset, rows.length], () => [
    button('Previous', turn(-1), { disabled: offset === 0 }),
    button('Next', turn(1), { disabled: rows.length <= PAGE_ROWS }),
    `Rows ${offset + 1} to ${offset + Math.min(rows.length, PAGE_ROWS)}`]);
}

async function explain(line) {
  const key = Object.fromEntries(LINE_KEY.map(name => [name, line[name]]));
  $('#explanation .rows').replaceChildren(table(['step', 'working'], await get('explain', key)));
  $('#explanation h2 span').textContent = LINE_KEY.slice(0, 7).map(name => line[name]).join(' · ');
  $('#explanation .download').onclick = guarded(() => download('calls.csv', 'explain/calls', { ...key, format: 'csv' }));
  $('#explanation').showModal();
}

export function noticeLink(notice) {
  const [place] = PLACES.find(([, kinds]) => kinds.test(notice.kind)) ?? ['usage'];
  const follow = () => {
    if (place === 'estimates') {
      const days = notice.message.match(/\d{4}-\d\d-\d\d/g) ?? [''];
      Object.entries({ end_office: notice.end_office, from: days[0], to: days.at(-1) })
        .forEach(([name, value]) => ($('#estimates form')[name].value = value));
    } else if (place === 'usage' || place === 'charges') {
      ['carrier', 'end_office'].forEach(name => ($('#filters')[name].value = notice[name] ?? ''));
      $('#filters').requestSubmit();
    }
  };
  return element('a', { href: `#${place}`, onclick: follow }, `See ${place}`);
}

async function showTotals() {
  const asked = filters;
  const totals = await get('charges/totals', asked);
  const amount = shown(totals.reduce((sum, total) => sum + Math.round(total.amount * 100), 0) / 100, 2);
  const partial = totals.some(total => total.partial === 'yes');
  const statements = ({ period, carrier }) => element('span', {}, ...['html', 'xlsx'].map(format => button(format, () =>
    download(`statement-${period}-${carrier}.${format}`, 'statement', { period, carrier, format }),
  { ariaLabel: `Statement for carrier ${carrier}, ${format}` })));
  if (asked === filters) {
    $('#charges-total').textContent = `$${amount}${partial ? ', partial: some quantities are unrated' : ''}`;
    fill('#statements .rows', totals, rows => table(['carrier', 'amount', 'partial'], rows, statements));
  }
}

export async function showBooks() {
  const asked = filters;
  const chart = async (by, draw) => {
    const rows = await get('summary', { ...asked, by });
    if (asked === filters) {
      draw($(`#by-${by}`), rows);
    }
  };
  await Promise.all([
    paged('usage', asked, USAGE, line => button('Explain', () => explain(line))),
    chart('day', drawDays),
    chart('carrier', drawCarriers),
  ]);
  await Promise.all([
    paged('charges', asked, ['carrier', 'end_office', 'element', 'bucket', 'quantity', 'rate', 'amount']),
    paged('notices', asked, ['kind', 'carrier', 'end_office', 'minutes', 'message'], noticeLink),
    showTotals(),
  ]);
}

for (const name of ['usage', 'charges', 'notices']) {
  $(`#${name} .download`).onclick = guarded(() => download(`${name}.csv`, name, { ...filters, format: 'csv' }));
}
$('#legend').append(...Object.entries(BUCKETS).flatMap(([bucket, name]) =>
  [element('i', { style: `background: var(--${bucket})` }), name]));
