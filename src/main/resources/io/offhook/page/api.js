// The server's routes. Tokens stay in this tab's session storage, and never go in an address or a cookie.

import { $, ask, element, say } from './view.js';

const isRefused = response => response.status === 401 || response.status === 403;

function send(role, method, path, query, body) {
  const token = sessionStorage.getItem(role);
  const given = new URLSearchParams(Object.entries(query).filter(([, value]) => value !== '' && value !== undefined));
  return fetch(`v1/${path}?${given}`, { method, body, headers: token ? { Authorization: `Bearer ${token}` } : {} });
}

async function read(path, query = {}) {
  const response = await send('read', 'GET', path, query);
  $('#sign-in').hidden = !isRefused(response);
  $('main').hidden = isRefused(response);
  if (!response.ok) {
    throw new Error(isRefused(response) && !sessionStorage.getItem('read') ? '' : (await response.json()).error);
  }
  return response;
}

export const get = async (path, query) => (await read(path, query)).json();

export async function download(name, path, query) {
  const href = URL.createObjectURL(await (await read(path, query)).blob());
  element('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** Asks for the role's token if the server wants one. */
export async function act(path, query = {}, { role = 'admin', method = 'POST', body } = {}) {
  say('Working…');
  const response = await send(role, method, path, query, body);
  say('');
  if (isRefused(response)) {
    const token = await ask({ title: `This needs the ${role} token`, field: 'Token', verb: 'Go on', secret: true });
    if (token === null) {
      throw new Error('Nothing has been done.');
    }
    sessionStorage.setItem(role, token);
    return act(path, query, { role, method, body });
  }
  const answer = await response.json();
  if (!response.ok) {
    throw Object.assign(new Error(answer.error), { answer });
  }
  if (!query.dry_run) {
    dispatchEvent(new Event('acted'));
  }
  return answer;
}
