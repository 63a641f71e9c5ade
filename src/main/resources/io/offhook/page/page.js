// The built-in page. Whatever the server says goes in as text, never as markup.

import { BUCKETS, drawCarriers, drawDays, drawPulse } from './chart.js';

const PAGE_ROWS = 12;
const INTAKE_MS = 2000;
const LINE_KEY = ['period', 'carrier', 'end_office', 'trunk_group', 'direction', 'traffic', 'detail', 'usage_period', 'basis'];
const USAGE = ['carrier', 'end_office', 'trunk_group', 'direction', 'traffic', 'detail', 'calls', 'minutes', 'piu', 'piu_source',
  'pvu', 'interstate', 'intrastate_voip', 'intrastate', 'usage_period', 'basis'];

const $ = selector => document.querySelector(selector);
const offsets = { usage: 0, charges: 0, notices: 0 };
const rates = [];
let filters = {};
let reason = '';
let lastIntake;
let drawn = { balance: '', restUntil: 0 };

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** Shows a failure and goes on, so that one bad request does not stop the page. */
const guarded = work => async (...values) => {
  try {
    await work(...values);
  } catch (failure) {
    Object.assign($('#error'), { textContent: failure.message, hidden: false });
  }
};

const button = (text, action, properties = {}) => element('button', { onclick: guarded(action), ...properties }, text);

async function request(path, query = {}) {
  const token = sessionStorage.getItem('token');
  const given = new URLSearchParams(Object.entries(query).filter(([, value]) => value !== ''));
  const response = await fetch(`v1/${path}?${given}`, { headers: token ? { Authorization: `Bearer ${token}` } : {} });
  const refused = response.status === 401 || response.status === 403;
  $('#sign-in').hidden = !refused;
  $('main').hidden = refused;
  if (!response.ok) {
    throw new Error(refused && !token ? '' : (await response.json()).error);
  }
  return response;
}

const get = async (path, query) => (await request(path, query)).json();

async function download(name, path, query) {
  const href = URL.createObjectURL(await (await request(path, query)).blob());
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function shown(value, column) {
  if (typeof value !== 'number') {
    return value ?? (column === 'amount' ? 'unrated' : '');
  }
  return value.toLocaleString('en-US', { minimumFractionDigits: column === 'amount' ? 2 : 0, maximumFractionDigits: 8 });
}

function table(section, columns, rows, onPick) {
  const kind = column => (rows.some(row => typeof row[column] === 'number') ? 'number' : column);
  const kinds = columns.map(kind);
  const head = element('tr', {}, ...columns.map((column, i) => element('th', { className: kinds[i] }, column.replace('_', ' '))));
  const body = rows.map(row => {
    const pick = onPick && guarded(() => onPick(row));
    const properties = pick ? { tabIndex: 0, onclick: pick, onkeyup: event => event.key === 'Enter' && pick() } : {};
    return element('tr', properties, ...columns.map((column, i) => element('td', { className: kinds[i] }, shown(row[column], column))));
  });
  const content = element('table', {}, element('thead', {}, head), element('tbody', {}, ...body));
  $(`#${section} .rows`).replaceChildren(rows.length ? content : 'None.');
}

/** Fetches one page and a row more, which tells whether there is a next. */
async function paged(name, columns, onPick) {
  const [asked, offset] = [filters, offsets[name]];
  const rows = await get(name, { ...asked, offset, limit: PAGE_ROWS + 1 });
  if (asked !== filters || offset !== offsets[name]) {
    return;
  }
  table(name, columns, rows.slice(0, PAGE_ROWS), onPick);
  const turn = pages => () => {
    offsets[name] += pages * PAGE_ROWS;
    return paged(name, columns, onPick);
  };
  $(`#${name} nav`).hidden = offset === 0 && rows.length <= PAGE_ROWS;
  $(`#${name} nav`).replaceChildren(
    button('Previous', turn(-1), { disabled: offset === 0 }),
    button('Next', turn(1), { disabled: rows.length <= PAGE_ROWS }),
    `Rows ${offset + 1} to ${offset + Math.min(rows.length, PAGE_ROWS)}`);
}

async function explain(line) {
  const key = Object.fromEntries(LINE_KEY.map(name => [name, line[name]]));
  table('explanation', ['step', 'working'], await get('explain', key));
  $('#explanation h2 span').textContent = LINE_KEY.slice(0, 7).map(name => line[name]).join(' · ');
  $('#explanation .download').onclick = guarded(() => download('calls.csv', 'explain/calls', { ...key, format: 'csv' }));
  $('#explanation').showModal();
}

async function showTotals() {
  const totals = await get('charges/totals', filters);
  const amount = shown(totals.reduce((sum, total) => sum + Math.round(total.amount * 100), 0) / 100, 'amount');
  const partial = totals.some(total => total.partial === 'yes');
  $('#charges-total').textContent = `$${amount}${partial ? ', partial: some quantities are unrated' : ''}`;
  const statement = format => button(`Statement (${format})`, () =>
    download(`statement-${filters.period}-${totals[0].carrier}.${format}`, 'statement', { ...filters, format }));
  $('#statements').replaceChildren(...(filters.carrier && totals.length ? ['html', 'xlsx'].map(statement) : []));
}

// Many suspended records have no period or carrier yet, so the filters do not narrow them.
async function showSuspense() {
  const [counts, records] = await Promise.all([get('suspense/counts'), get('suspense', { reason, limit: 10 })]);
  $('#reasons').replaceChildren(...counts.map(count => button(`${count.reason} ${shown(count.records)}`, () => {
    reason = reason === count.reason ? '' : count.reason;
    return showSuspense();
  }, { ariaPressed: String(reason === count.reason) })));
  table('suspense', ['reason', 'source', 'position', 'message', 'record'], records);
}

/** Starts on the period in the address, or else the latest that has begun. */
async function showPeriods() {
  const select = $('#filters select');
  const periods = await get('periods');
  const chosen = select.value || new URLSearchParams(location.search).get('period')
    || (periods.findLast(each => Date.parse(each.first_day) <= Date.now()) ?? periods[0])?.period;
  select.replaceChildren(...periods.reverse().map(each =>
    element('option', { value: each.period, selected: each.period === chosen }, `${each.period} (${each.status})`)));
  filters = filters.period ? filters : { ...filters, period: select.value };
}

async function showBooks() {
  const started = Date.now();
  await showPeriods();
  const asked = filters;
  const chart = async (by, draw) => {
    const rows = await get('summary', { ...asked, by });
    if (asked === filters) {
      draw($(`#by-${by}`), rows);
    }
  };
  await Promise.all([paged('usage', USAGE, explain), chart('day', drawDays), chart('carrier', drawCarriers), showSuspense()]);
  await Promise.all([
    paged('charges', ['carrier', 'end_office', 'element', 'bucket', 'quantity', 'rate', 'amount']),
    paged('notices', ['kind', 'carrier', 'end_office', 'minutes', 'message']),
    showTotals(),
  ]);
  $('#error').hidden = true;
  // A large network is redrawn less often, so that an open page costs the server little.
  drawn.restUntil = Date.now() + Math.max(5000, 20 * (Date.now() - started));
}

async function showIntake() {
  const health = await fetch('health/ready').then(response => response.json(), () => ({ reason: 'the server does not answer' }));
  const trouble = [health.reason ?? [], health.warnings ?? []].flat().join('; ');
  Object.assign($('#status'), { textContent: trouble || 'ready', className: trouble ? 'bad' : '' });
  const balance = await get('balance');
  if (lastIntake) {
    rates.push(Math.max(0, Math.round(((balance.read - lastIntake.read) * 1000) / (Date.now() - lastIntake.at))));
    rates.splice(0, rates.length - 60);
  }
  lastIntake = { read: balance.read, at: Date.now() };
  $('#intake').replaceChildren(...Object.entries({ 'records a second': rates.at(-1) ?? 0, ...balance }).map(([name, count]) =>
    element('div', {}, element('dt', {}, name.replace('_', ' ')), element('dd', {}, shown(count)))));
  drawPulse($('#pulse'), rates);
  if (JSON.stringify(balance) !== drawn.balance && Date.now() >= drawn.restUntil) {
    drawn = { balance: JSON.stringify(balance), restUntil: Infinity };
    guarded(showBooks)().then(() => Number.isFinite(drawn.restUntil) || (drawn = { balance: '', restUntil: Date.now() + 5000 }));
  }
}

async function keepUp() {
  if (!document.hidden) {
    await guarded(showIntake)();
  }
  setTimeout(keepUp, INTAKE_MS);
}

$('#filters').onsubmit = $('#filters select').onchange = guarded(event => {
  event.preventDefault();
  filters = Object.fromEntries(new FormData($('#filters')));
  Object.keys(offsets).forEach(name => (offsets[name] = 0));
  return showBooks();
});
$('#sign-in').onsubmit = guarded(event => {
  event.preventDefault();
  sessionStorage.setItem('token', $('#sign-in input').value.trim());
  return showIntake();
});
for (const name of Object.keys(offsets)) {
  $(`#${name} .download`).onclick = guarded(() => download(`${name}.csv`, name, { ...filters, format: 'csv' }));
}
$('#suspense .download').onclick = guarded(() => download('suspense.csv', 'suspense', { reason, format: 'csv' }));
$('#legend').append(...Object.entries(BUCKETS).flatMap(([bucket, name]) =>
  [element('i', { style: `background: var(--${bucket})` }), name]));
keepUp();
