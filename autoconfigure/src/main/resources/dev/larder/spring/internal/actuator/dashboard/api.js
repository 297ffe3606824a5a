// Talking to Actuator. The server states on <body> where the endpoints are and what they allow.

const settings = document.body.dataset;

const allowed = action => settings.allowed.split(' ').includes(action);

/** Found from the page's own address, so that it holds behind any prefix, port or proxy. */
const actuatorUrl = location.origin
  + location.pathname.replace(/\/$/, '').split('/').slice(0, -settings.ownPath.split('/').length).join('/');

/** A name goes in the path where it can, as that is what an application's security rules see. */
function cacheUrl(endpoint, name, parameters = {}) {
  const fitsPath = name.split('/').every(segment => /^(?!\.\.?$)[\p{L}\p{N}_.:-]+( [\p{L}\p{N}_.:-]+)*$/u.test(segment));
  const path = fitsPath ? name.split('/').map(encodeURIComponent).join('/') : '-';
  const query = new URLSearchParams(fitsPath ? parameters : {name, ...parameters}).toString();
  return `${actuatorUrl}/${endpoint}/${path}${query && '?'}${query}`;
}

class Refusal extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

const isDenied = response => response.type === 'opaqueredirect' || [401, 403].includes(response.status);

async function send(url, method, headers, body) {
  try {
    return await fetch(url, {
      method,
      body,
      headers: {Accept: 'application/json', ...headers},
      cache: 'no-store',
      redirect: 'manual',
      // A write may be slow, such as the save of a large cache, and giving up would not stop it.
      signal: method === 'GET' ? AbortSignal.timeout(15000) : null,
    });
  } catch {
    throw new Refusal('The application does not answer.');
  }
}

async function answerOf(response, whenDenied) {
  if (isDenied(response)) {
    throw new Refusal(whenDenied, response.status);
  }
  const body = await response.json().catch(() => null);
  if (!response.ok) {
    throw new Refusal(`The application answered ${response.status}. ${body?.error ?? ''}`.trim(), response.status);
  }
  return body;
}

async function read(url) {
  return answerOf(await send(url, 'GET'), 'You are not signed in, or may not read the larder endpoint. Reload to sign in.');
}

/** Spring Security wants the token that came with the page or the one in its cookie, as it is set up. */
function csrfHeaders() {
  const cookie = /(?:^|; )XSRF-TOKEN=([^;]+)/.exec(document.cookie);
  const candidates = [
    settings.csrfToken && {[settings.csrfHeader]: settings.csrfToken},
    cookie && {[settings.csrfHeader || 'X-XSRF-TOKEN']: decodeURIComponent(cookie[1])},
  ].filter(Boolean);
  return candidates.length ? candidates : [{}];
}

async function write(url, method, body) {
  let response;
  for (const csrf of csrfHeaders()) {
    // X-Requested-With keeps a refusal from opening the browser's password prompt.
    const headers = {'Content-Type': 'application/json', 'X-Requested-With': 'XMLHttpRequest', ...csrf};
    response = await send(url, method, headers, body && JSON.stringify(body));
    if (!isDenied(response)) {
      break;
    }
  }
  return answerOf(response, 'Refused, and nothing was changed. Either your user may not do this, or CSRF protection '
    + 'wants a token that this page lacks. Reload the page; on WebFlux, keep the token in the XSRF-TOKEN cookie.');
}
