// The dialog that explains one key. It is open while the address has a key, and reads only when asked.

const STATES = {
  fresh: ['good', 'Cached and fresh.'],
  stale: ['warning', 'Cached but stale: its time is up, and it is inside a stale window.'],
  expired: ['warning', 'Expired: it is no longer served, and has yet to be removed.'],
  withheld: ['warning', 'Cached but not served, while this instance is out of touch with Redis.'],
};
const ORIGINS = {put: 'A put', load: 'A load', refresh: 'A refresh', snapshot: 'A snapshot', redis: 'Redis'};
const DEPARTURES = {
  size: 'was evicted for size', expired: 'expired', evicted: 'was evicted on request', tag: 'was evicted by a tag',
  cleared: 'left with a clear', refused: 'was refused', released: 'was dropped by the evicter',
};
const COPIES = {fresh: 'Has a fresh copy', stale: 'Has a stale copy', none: 'Has no copy', unknown: 'Not known'};

/** The cache and key that the dialog is about, or null while it is closed. */
let explained = null;

const departureInWords = ({cause, ago, remote, byHash}) => `${byHash ? 'A key with its hash code' : 'It'} `
  + `${DEPARTURES[cause]} ${duration(ago)} ago${remote ? ', by another instance' : ''}.`;

const verdict = (tone, ...sentences) =>
  element('p', {class: `banner verdict ${tone}`}, sentences.filter(Boolean).join(' '));

function matchInWords(match, weightUnit) {
  const {present, left, load, age, ageAtLeast, expiresIn, redisExpiresIn} = match;
  const overdue = -secondsIn(expiresIn);
  return [
    present ? verdict(...STATES[match.state]) : verdict('absent', 'Not cached here.', left && departureInWords(left)),
    element('dl', {class: 'facts'},
      fact('Came from', ORIGINS[match.origin]),
      fact('Age', age && duration(age), ageAtLeast && `At least ${duration(ageAtLeast)}`),
      present && (overdue > 0 ? fact('Expired', `${span(overdue)} ago`) : fact('Time left', timeLeft(expiresIn))),
      fact('Load', load && (load.queued ? 'Queued' : `Running for ${duration(load.runningFor)}`)),
      fact('Redis', COPIES[match.redis], secondsIn(redisExpiresIn) > 0 && `, for another ${duration(redisExpiresIn)}`),
      fact('Before', present && left && departureInWords(left)),
      fact('Tags', ...(match.tags ?? []).map(tag => element('bdi', {class: 'tag'}, tag)),
        match.tagsUnknown && 'Unknown, so any eviction by tag removes it'),
      fact('Leases', match.leases > 0 && count(match.leases)),
      fact('Weight', present && weightUnit !== 'entries' && weight(match.weight, weightUnit)),
      fact('Type', match.type),
      fact('Value', 'value' in match && element('bdi', {class: 'code'}, match.value))),
  ];
}

function explanationOf({matches, redis, clearedAgo, note}, weightUnit) {
  return [
    ...matches.length > 0
      ? matches.flatMap(match => matchInWords(match, weightUnit))
      : [
        verdict('absent', 'Not cached here, and not known to have left lately.'),
        element('dl', {class: 'facts'}, fact('Redis', COPIES[redis])),
      ],
    clearedAgo && element('p', {class: 'quiet'}, `The cache was cleared ${duration(clearedAgo)} ago.`),
    note && element('p', {class: 'quiet'}, note),
  ];
}

async function explain() {
  const subject = explained;
  const {weightUnit} = shown.cache;
  setChildren(byId('explanation'), verdict('absent', 'Looking…'));
  try {
    const answer = await read(cacheUrl(settings.larderPath, subject.name, {key: subject.key}));
    if (subject === explained) {
      // The address may hold the key's fingerprint in place of its text.
      subject.text = answer.matches[0]?.key ?? subject.key;
      setText('key-text', subject.text);
      setChildren(byId('explanation'), ...explanationOf(answer, weightUnit));
    }
  } catch (failure) {
    if (subject === explained) {
      setChildren(byId('explanation'), verdict('bad', failure.message));
    }
  }
}

/** Opens or closes the dialog, as the place on show has a key or not. */
function followKey() {
  const {name, cache, place: {key}} = shown;
  if (!cache || key === null) {
    explained = null;
    byId('key-dialog').close();
  } else if (explained?.name !== name || explained.key !== key) {
    explained = {name, key, text: key};
    setText('key-text', key);
    byId('key-dialog').showModal();
    explain();
  }
}

function listenToExplanation() {
  byId('search-form').onsubmit = event => {
    event.preventDefault();
    go({key: byId('search').value});
  };
  byId('key-again').onclick = explain;
  byId('key-form').onsubmit = () => evict(explained.name, explained.key, explained.text);
  byId('key-dialog').onclose = () => {
    if (explained && !byId('key-dialog').open) {
      explained = null;
      go({key: null});
    }
  };
}
