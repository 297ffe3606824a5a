// Talking to Actuator. The server states on <body> where the endpoints are and what they allow.

const READ_TIMEOUT_MILLIS = 10000;
const PLAIN_SEGMENT = /^(?!\.\.?$)[\p{L}\p{N}_.:-]+( [\p{L}\p{N}_.:-]+)*$/u;
const NO_ANSWER = 'The application does not answer.';
const STRANGER = 'Something other than Larder answered.';

let settings = document.body.dataset;

const allowed = action => settings.allowed.split(' ').includes(action);

/** Found from the page's own address, so that it holds behind any prefix, port or proxy. */
const actuatorUrl = location.origin
  + location.pathname.replace(/\/+$/, '').split('/').slice(0, -settings.ownPath.split('/').length).join('/');

/** Keeps a refusal from opening the browser's password prompt, and from being remembered for after signing in. */
const FROM_SCRIPT = {'X-Requested-With': 'XMLHttpRequest'};

/** A name goes in the path where it can, as that is what an application's security rules see. */
function cacheUrl(endpoint, name, parameters = {}) {
  const fitsPath = name.split('/').every(segment => PLAIN_SEGMENT.test(segment));
  const path = fitsPath ? name.split('/').map(encodeURIComponent).join('/') : '-';
  const query = new URLSearchParams(fitsPath ? parameters : {name, ...parameters}).toString();
  return `${actuatorUrl}/${endpoint}/${path}${query && '?'}${query}`;
}

/** A request that failed. It has no status if nothing answered, and is denied if security refused it. */
class Failure extends Error {
  constructor(message, {status, denied} = {}) {
    super(message);
    Object.assign(this, {status, denied});
  }
}

/** Returns an answer's status and whole text. Only a read gives up, since giving up would not stop a write. */
async function send(url, method, headers, body) {
  const patience = new AbortController();
  const timer = method === 'GET' ? setTimeout(() => patience.abort(), READ_TIMEOUT_MILLIS) : null;
  try {
    const response = await fetch(url, {
      method,
      body,
      headers: {Accept: 'application/json', ...headers},
      cache: 'no-store',
      redirect: 'manual',
      signal: patience.signal,
    });
    const {ok, status, type} = response;
    return {ok, status, denied: type === 'opaqueredirect' || [401, 403].includes(status), text: await response.text()};
  } catch {
    throw new Failure(method === 'GET' ? NO_ANSWER : 'No answer came, so it may or may not have happened.');
  } finally {
    clearTimeout(timer);
  }
}

function jsonIn(text) {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

function textOf(answer, whenDenied = 'You are not signed in, or may not read this.') {
  if (answer.denied) {
    throw new Failure(whenDenied, answer);
  }
  if (!answer.ok) {
    throw new Failure(`The application answered ${answer.status}. ${jsonIn(answer.text)?.error ?? ''}`.trim(), answer);
  }
  return answer.text;
}

async function read(url) {
  const answer = await send(url, 'GET');
  const body = jsonIn(textOf(answer));
  if (body === null) {
    throw new Failure(STRANGER, answer);
  }
  return body;
}

/** Reads the page again for its settings: a restart or a new session changes what is allowed, and the CSRF token. */
async function renewSettings() {
  const answer = await send(location.origin + location.pathname, 'GET', {Accept: '*/*', ...FROM_SCRIPT});
  const {dataset} = new DOMParser().parseFromString(textOf(answer), 'text/html').body;
  if (!dataset.ownPath) {
    throw new Failure(STRANGER, answer);
  }
  settings = {...dataset};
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
  let answer;
  for (const csrf of csrfHeaders()) {
    const headers = {'Content-Type': 'application/json', ...FROM_SCRIPT, ...csrf};
    answer = await send(url, method, headers, body && JSON.stringify(body));
    if (!answer.denied) {
      break;
    }
  }
  return jsonIn(textOf(answer, 'Refused, and nothing was changed. Either your user may not do this, or CSRF protection '
    + 'wants a token that this page lacks. On WebFlux, keep the token in the XSRF-TOKEN cookie.'));
}
