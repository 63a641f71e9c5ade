// The built-in page: watches the intake, and has the rest drawn again when the books have changed.

import { get } from './api.js';
import { filters, setFilters, showBooks } from './books.js';
import { drawPulse } from './chart.js';
import { forgetChecklist } from './closing.js';
import { showMonth } from './month.js';
import { $, element, fill, guarded, onSubmit, say, shown } from './view.js';

const INTAKE_MS = 2000;

const rates = [];
let lastIntake;
let drawn = { balance: '', restUntil: 0 };

/** Starts on the period in the address, or else the latest that has begun. */
async function showPeriods() {
  const select = $('#filters select');
  const periods = await get('periods');
  const chosen = select.value || new URLSearchParams(location.search).get('period')
    || (periods.findLast(each => Date.parse(each.first_day) <= Date.now()) ?? periods[0])?.period;
  fill('#filters select', periods.reverse(), () => periods.map(each =>
    element('option', { value: each.period, selected: each.period === chosen }, `${each.period} (${each.status})`)));
  $('#check').disabled = !periods.length;
  if (!filters.period) {
    setFilters({ ...filters, period: select.value });
  }
}

async function showAll() {
  const started = Date.now();
  await showPeriods();
  await Promise.all([showBooks(), showMonth()]);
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
    guarded(showAll)().then(() => Number.isFinite(drawn.restUntil) || (drawn = { balance: '', restUntil: Date.now() + 5000 }));
  }
}

async function keepUp() {
  if (!document.hidden) {
    await guarded(showIntake)();
  }
  setTimeout(keepUp, INTAKE_MS);
}

onSubmit('#filters', chosen => {
  say('');
  setFilters(chosen);
  return showAll();
});
$('#filters select').onchange = () => {
  forgetChecklist();
  $('#filters').requestSubmit();
};
onSubmit('#sign-in', ({ token }) => {
  say('');
  sessionStorage.setItem('read', token.trim());
  return showIntake();
});
addEventListener('acted', guarded(showAll));
keepUp();
