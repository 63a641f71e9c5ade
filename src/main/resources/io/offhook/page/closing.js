// The checklist, and the close. Both concern the whole period, whatever carrier or end office is chosen.

import { act, get } from './api.js';
import { filters, noticeLink } from './books.js';
import { $, ask, element, guarded, say, shown, table } from './view.js';

const MOST_DAYS_SHOWN = 10;

const total = (rows, column) => rows.reduce((sum, row) => sum + row[column], 0);

function before(period) {
  const [year, month] = period.split('-');
  return new Date(Date.UTC(year, month - 2)).toISOString().slice(0, 7);
}

function changes(now, then) {
  const minutesOf = (rows, carrier) => total(rows.filter(row => row.carrier === carrier), 'minutes');
  return [...new Set([...now, ...then].map(row => row.carrier))].sort().map(carrier => {
    const [minutes, last_month] = [minutesOf(now, carrier), minutesOf(then, carrier)];
    return { carrier, minutes, last_month, 'change_%': last_month ? Math.round(((minutes - last_month) / last_month) * 1000) / 10 : 'new' };
  });
}

function item(count, what, place) {
  const link = count ? [' ', element('a', { href: `#${place}` }, `See ${place}`)] : [];
  return element('li', { className: count ? 'open' : 'done' }, `${count ? shown(count) : 'No'} ${what}`, ...link);
}

async function check() {
  const { period } = filters;
  $('#checklist').replaceChildren('Checking…');
  const [notices, suspense, balance, charges, now, then] = await Promise.all([
    get('notices', { period }), get('suspense/counts'), get('balance'), get('charges', { period }),
    get('summary', { period, by: 'carrier' }), get('summary', { period: before(period), by: 'carrier' }),
  ]);
  const silent = notices.filter(notice => notice.kind === 'missing-day');
  const unrated = total(charges.filter(charge => charge.element === 'access-minutes'), 'quantity');
  $('#checklist').replaceChildren(
    element('ul', {},
      item(silent.length, 'stretches of days with no usage', 'notices'),
      item(total(suspense, 'records'), 'suspended records', 'suspense'),
      item(balance.pending, 'events of calls that are still open', 'loads'),
      item(Math.round(unrated), 'unrated minutes', 'charges')),
    silent.length ? table(['end_office', 'message'], silent.slice(0, MOST_DAYS_SHOWN), noticeLink) : '',
    table(['carrier', 'minutes', 'last_month', 'change_%'], changes(now, then)));
  Object.assign($('#close-period'), { hidden: false, value: period, textContent: `Close ${period}…` });
}

async function close() {
  const period = $('#close-period').value;
  const { warnings } = await act(`periods/${period}/close`, { dry_run: true });
  const content = ['Its bills will be final. Whatever comes later is billed as late usage.',
    element('ul', {}, ...warnings.map(warning => element('li', {}, warning)))];
  if (await ask({ title: `Close ${period}?`, content, verb: 'Close the period' }) !== null) {
    await act(`periods/${period}/close`);
    forgetChecklist();
    say(`${period} is closed. Its statements are final.`);
  }
}

export function forgetChecklist() {
  $('#checklist').replaceChildren();
  $('#close-period').hidden = true;
}

$('#check').onclick = guarded(check);
$('#close-period').onclick = guarded(close);
