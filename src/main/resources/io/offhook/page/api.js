// Requests to the server. Each has a time limit, and ends in an answer or in an error that can be shown as it is.

import { queryString } from './address.js';
import { allows, cleaned, forget, remember, tokenFor } from './tokens.js';

/** @typedef {import('./screen.js').Row} Row */
/** @typedef {import('./tokens.js').Role} Role */
/** @typedef {{ method?: string, role?: Role, token?: string, body?: Blob, seconds?: number }} Options */

const READ_SECONDS = 120;

/** The server answered, and said no. Any other failure leaves the outcome of a request unknown. */
export class Refusal extends Error {
  /**
   * @param {number} status
   * @param {Row} answer
   */
  constructor(status, answer) {
    super(answer.error ?? answer.reason ?? `the server answered ${status}`);
    this.status = status;
    this.answer = answer;
  }
}

let everyRequest = new AbortController();

/** For when the server has been silent so long that no request is worth waiting for. */
export function abandonRequests() {
  everyRequest.abort();
  everyRequest = new AbortController();
}

/**
 * @param {string} path
 * @param {Row} query
 * @param {Options} options
 */
async function request(path, query, { method = 'GET', role = 'read', token = tokenFor(role), body, seconds = READ_SECONDS }) {
  const signal = AbortSignal.any([everyRequest.signal, AbortSignal.timeout(1000 * seconds)]);
  const headers = new Headers(token ? { Authorization: `Bearer ${token}` } : {});
  // With its cache in use, a browser makes a request wait behind an earlier one for the same address, even one that has hung.
  const [response, content] = await fetch(`${path}?${queryString(query)}`, { method, body, headers, signal, cache: 'no-store' })
    .then(async answer => /** @type {const} */ ([answer, await answer.blob()]))
    .catch(() => Promise.reject(new Error(signal.aborted ? 'the server did not answer in time' : 'the connection to the server failed')));
  if (response.status === 401 && token) {
    forget(token);
  }
  if (!response.ok) {
    throw new Refusal(response.status, await new Response(content).json().catch(() => ({})));
  }
  return content;
}

/**
 * @param {string} path
 * @param {Row} query
 * @param {Options} options
 * @returns {Promise<any>}
 */
export const call = async (path, query = {}, options = {}) => JSON.parse(await (await request(path, query, options)).text());

/**
 * @param {string} name
 * @param {string} path
 * @param {Row} query
 */
export async function save(name, path, query) {
  const href = URL.createObjectURL(await request(path, query, { seconds: 10 * READ_SECONDS }));
  Object.assign(document.createElement('a'), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * Keeps a token, if the server knows it and it has the role.
 * @param {string} pasted
 * @param {Role} needed
 */
export async function signIn(pasted, needed) {
  const token = cleaned(pasted);
  const { name, role } = await call('v1/token', {}, { token, seconds: 10 }).catch(failure =>
    Promise.reject(failure.status === 401 ? new Error('The server does not know that token.') : failure));
  if (role === 'any') {
    return;
  }
  if (!allows(role, needed)) {
    throw new Error(`The token of ${name} has the ${role} role, and lacks the ${needed} role that this needs.`);
  }
  remember({ token, name, role });
}
