// What the page knows of the server and its books, and how far that can be trusted.
//
// A view's reports are asked for after a revision has been read. While the server still reports that revision, they are all of the
// same books, and current. Otherwise they are dimmed and dated until they have been fetched again.

import { here, queryString } from './address.js';
import { abandonRequests, call, Refusal } from './api.js';
import { describe, redraw } from './screen.js';

/** @typedef {import('./screen.js').Row} Row */
/** @typedef {import('./address.js').Place} Place */
/** @typedef {{ revision: string, acts: string, today: string, balance: Record<string, number>, periods: Row[] }} Status */

/**
 * @typedef {object} View
 * @property {string} title
 * @property {string[]} filters the parameters of the address that it heeds, beside the period and the page
 * @property {boolean} [hasPeriod]
 * @property {(place: Place, status: Status) => Record<string, () => Promise<any>>} reports The first is fetched before the rest.
 * @property {(reports: Row, place: Place, status: Status) => unknown} draw A report is undefined until it comes, or an Error.
 */

/** @typedef {{ place: Place, status: Status, at: Date, reports: Row, complete: boolean }} Figures */

const POLL_MS = 2000;
const HEALTH_SECONDS = 4;
const SILENCE_MS = 20_000;

export const server = {
  /** Why it is not ready, if it is not. */
  trouble: '',
  warnings: /** @type {string[]} */ ([]),
  needsToken: false,
  /** Undefined while it cannot be had. */
  status: /** @type {Status | undefined} */ (undefined),
  recordsASecond: 0,
};

/** @type {Figures | undefined} */
export let figures;

/** @type {Record<string, View>} */
let views = {};

/** @type {Figures | undefined} */
let fetching;

const answers = { revision: '', byAddress: /** @type {Map<string, Promise<any>>} */ (new Map()) };
const polls = { begun: 0, applied: 0, heardAt: Date.now(), statusAt: 0 };
let restUntil = 0;

/**
 * A report. It is fetched once for each revision.
 * @param {string} path
 * @param {Row} query
 */
export function read(path, query = {}) {
  const address = `${path}?${queryString(query)}`;
  const answer = answers.byAddress.get(address) ?? call(`v1/${path}`, query);
  answers.byAddress.set(address, answer);
  answer.catch(() => answers.byAddress.delete(address));
  return answer;
}

/**
 * Whether two places differ in nothing but the page of a list.
 * @param {Place} one
 * @param {Place} other
 */
export const isSameSubject = (one, other) => queryString({ ...one, page: '' }) === queryString({ ...other, page: '' });

/** @param {Status} status */
async function fetchFigures(status) {
  if (answers.revision !== status.revision) {
    Object.assign(answers, { revision: status.revision, byAddress: new Map() });
  }
  const place = here();
  /** @type {Figures} */
  const next = { place, status, at: new Date(), reports: {}, complete: false };
  fetching = next;
  // New figures for the same subject replace the old ones all at once. Any others are shown as they come.
  if (!figures || !isSameSubject(figures.place, place)) {
    figures = next;
  }
  redraw();
  const fetchOne = async (/** @type {[string, () => Promise<any>]} */ [name, get]) => {
    if (fetching === next) {
      next.reports[name] = await get().catch(failure => failure);
      redraw();
    }
  };
  const wanted = Object.entries(Object.hasOwn(views, place.view) ? views[place.view].reports(place, status) : {});
  await Promise.all(wanted.slice(0, 1).map(fetchOne));
  await Promise.all(wanted.slice(1).map(fetchOne));
  if (fetching === next) {
    next.complete = true;
    figures = next;
    fetching = undefined;
    // While records arrive, a large network is fetched less often, so that an open page costs the server little.
    restUntil = Date.now() + Math.max(POLL_MS, 10 * (Date.now() - next.at.getTime()));
    await poll();
  }
}

/** @param {Status} status */
function fetchIfNeeded(status) {
  // The period goes into the address at once, so that the page never moves to another month by itself.
  const latest = status.periods.findLast(each => each.first_day <= status.today) ?? status.periods[0];
  if (!here().period && latest) {
    history.replaceState(null, '', `?${queryString({ ...here(), period: latest.period })}`);
  }
  const last = fetching ?? figures;
  const isOvertaken = !last || queryString(last.place) !== queryString(here()) || last.status.acts !== status.acts;
  const hasFailed = Object.values(last?.reports ?? {}).some(report => report instanceof Error && !(report instanceof Refusal && report.status === 400));
  if (isOvertaken || (!fetching && Date.now() >= restUntil && (hasFailed || last.status.revision !== status.revision))) {
    void fetchFigures(status);
  }
}

/** @returns {Promise<Partial<typeof server>>} */
async function askServer() {
  let health;
  try {
    health = await call('health/ready', {}, { seconds: HEALTH_SECONDS });
  } catch (failure) {
    if (!(failure instanceof Refusal)) {
      if (Date.now() - polls.heardAt > SILENCE_MS) {
        abandonRequests();
      }
      return { trouble: 'the server does not answer', warnings: [], status: undefined };
    }
    health = { ...failure.answer, reason: failure.message };
  }
  polls.heardAt = Date.now();
  const known = { trouble: health.reason ?? '', warnings: health.warnings ?? [] };
  try {
    return { ...known, needsToken: false, status: await call('v1/status', {}, { seconds: 2 * HEALTH_SECONDS }) };
  } catch (failure) {
    const needsToken = failure instanceof Refusal && (failure.status === 401 || failure.status === 403);
    return { ...known, trouble: known.trouble || (needsToken ? '' : describe(failure)), needsToken, status: undefined };
  }
}

/** Asks where things stand, and fetches whatever is out of date. */
export async function poll() {
  const turn = ++polls.begun;
  const learnt = await askServer();
  if (turn < polls.applied) {
    return;
  }
  polls.applied = turn;
  const [before, seconds] = [server.status, (Date.now() - polls.statusAt) / 1000];
  Object.assign(server, learnt);
  polls.statusAt = Date.now();
  if (server.status && before && seconds >= 1) {
    server.recordsASecond = Math.max(0, Math.round((server.status.balance.read - before.balance.read) / seconds));
  }
  if (server.needsToken) {
    figures = fetching = undefined;
    answers.revision = '';
  } else if (server.status) {
    restUntil = before ? restUntil : 0;
    if (fetching && !before) {
      // What was asked while the server was silent may never be answered, so it is asked again.
      answers.revision = '';
      void fetchFigures(server.status);
    }
    fetchIfNeeded(server.status);
  }
  redraw();
}

/** After the user's own act, the figures are fetched with no rest. */
export function catchUp() {
  restUntil = 0;
  return poll();
}

/** @param {Record<string, View>} all */
export async function watch(all) {
  views = all;
  addEventListener('popstate', () => (server.status ? fetchIfNeeded(server.status) : redraw()));
  addEventListener('visibilitychange', () => {
    // A hidden tab does not poll, so what it last heard may be long out of date.
    Object.assign(server, { status: undefined, trouble: '' });
    polls.heardAt = Date.now();
    redraw();
    void catchUp();
  });
  for (;;) {
    if (!document.hidden) {
      await poll();
    }
    await new Promise(resolve => setTimeout(resolve, POLL_MS));
  }
}
