// The controls that change the application, and the notices that say how each went.

const NOTICE_MILLIS = 6000;

/**
 * Runs a control under a notice that names it, and returns whether it succeeded. The request returns its outcome as
 * {text, tone}. Only good news leaves by itself.
 */
async function act(title, request) {
  const notice = element('p', {class: 'pending'}, phrase`${title}…`);
  byId('notice').replaceChildren(...byId('notice').querySelectorAll('.pending'), notice);
  const {text, tone = 'good'} = await sendIfAnswering(request)
    .catch(failure => ({text: phrase`${title}: ${failure.message}`, tone: 'bad'}));
  const dismiss = element('button', {type: 'button', 'aria-label': 'Dismiss'}, '×');
  dismiss.onclick = () => notice.remove();
  notice.className = tone;
  notice.replaceChildren(text, dismiss);
  if (tone === 'good') {
    setTimeout(() => notice.remove(), NOTICE_MILLIS);
  }
  refresh(true);
  return tone !== 'bad';
}

/** A write to a frozen application would act whenever that thaws, so a read goes first, which can be given up. */
async function sendIfAnswering(request) {
  try {
    await renewSettings();
  } catch (failure) {
    noteFailure(failure);
    throw new Failure(`Not sent. ${failure.message}`);
  }
  return request().catch(failure => {
    throw failure.status === 405 ? new Failure('The application is now read-only.') : failure;
  });
}

/** Adds to an eviction's outcome whether the other instances have it. */
function withReach(text, {cluster, note}) {
  const reach = [cluster === 'sent' && 'Sent to every instance.', note].filter(Boolean).join(' ');
  return {text: phrase`${text} ${reach}`, tone: cluster && cluster !== 'sent' ? 'warning' : 'good'};
}

const remove = (name, parameters) => write(cacheUrl(settings.larderPath, name, parameters), 'DELETE');

/** Asks before a change. Its subject is fixed now, whatever is selected by the time of the answer. */
function confirmFirst(question, effect, verb, whenConfirmed) {
  setText('confirm-title', question);
  setText('confirm-effect', effect);
  setText('confirm', verb);
  byId('confirm-form').onsubmit = whenConfirmed;
  byId('confirm-dialog').showModal();
}

function reachInWords({features: {cluster}}) {
  if (!cluster) {
    return 'on this instance';
  }
  return cluster.connected ? 'on every instance' : 'here now, and on the other instances once Redis is back';
}

function askToClear({name, cache}) {
  confirmFirst(phrase`Clear ${name}?`,
    `This drops all its entries ${reachInWords(cache)}. Reads will miss until it has filled again.`,
    'Clear', () => act(phrase`Clear ${name}`, async () => {
      const answer = await remove(name);
      forgetStills();
      return withReach(phrase`Cleared ${name} of ${entryCount(answer.removed)}.`, answer);
    }));
}

function askToEvictTag({name, cache}, tag) {
  confirmFirst(phrase`Evict by the tag ${tag}?`,
    phrase`This drops every entry of ${name} that has the tag, ${reachInWords(cache)}.`,
    'Evict', () => act(phrase`Evict by the tag ${tag}`, async () => {
      const answer = await remove(name, {tag});
      forgetStills();
      return withReach(phrase`Evicted ${entryCount(answer.removed)} by the tag ${tag}.`, answer);
    }));
}

/** The key is a row's id, which names that entry alone, or a typed text. */
async function evict(name, key, text) {
  const mark = state => {
    markEntries(name, key, state);
    if (shown.cache) {
      showEntries();
    }
  };
  mark('evicting');
  const done = await act(phrase`Evict ${text}`, async () => {
    const answer = await remove(name, {key});
    return withReach(answer.removed ? phrase`Evicted ${text}.` : phrase`This instance did not hold ${text}.`, answer);
  });
  mark(done ? 'evicted' : undefined);
}

async function save() {
  await write(`${actuatorUrl}/${settings.snapshotPath}`, 'POST').catch(failure => {
    throw failure.status === 503 ? new Failure('Not every cache was saved. The list of problems says why.') : failure;
  });
  return {text: 'Saved the persistent caches.'};
}

function listenToActions() {
  byId('clear').onclick = () => askToClear(shown);
  byId('save').onclick = () => act('Save the snapshots', save);
  byId('entries').onclick = ({target}) => {
    if (target.matches('button.tag')) {
      askToEvictTag(shown, target.value);
    } else if (target.matches('.action button')) {
      evict(shown.name, target.value, target.closest('tr').querySelector('.key').textContent);
    }
  };
  for (const button of document.querySelectorAll('[data-closes]')) {
    button.onclick = () => button.closest('dialog').close();
  }
}
