// Refreshing the page, and its controls.

const REFRESH_MILLIS = 2000;
const CACHES_SHOWN = 50;
const NOTICE_MILLIS = 6000;

const view = {name: null, cache: null, order: 'hottest', offset: 0, paused: false, pointing: false};
let latestRefresh = 0;
let refreshTimer;
let noticeTimer;

function showConnection(failure) {
  byId('trouble').hidden = !failure;
  setText('trouble', failure ? `${failure.message} ${view.cache ? 'What you see is from its last answer.' : ''}`.trim() : '');
  const state = failure ? 'Failing' : view.paused ? 'Paused' : 'Live';
  setText('pulse', state);
  byId('pulse').className = `pulse ${state.toLowerCase()}`;
}

async function readCache(name) {
  const {order, offset} = view;
  const cache = await read(cacheUrl(settings.larderPath, name, {order, offset, limit: PAGE_SIZE}));
  if (offset > 0 && cache.entries.length === 0) {
    view.offset = 0;
    return readCache(name);
  }
  return cache;
}

/** The selected cache stays in the list, also where a search or the limit would leave it out. */
async function readCaches() {
  const match = byId('match').value;
  const page = await read(`${actuatorUrl}/${settings.larderPath}?${new URLSearchParams({match, limit: CACHES_SHOWN})}`);
  const caches = new Map(Object.entries(page.caches));
  const chosen = new URLSearchParams(location.hash.slice(1)).get('cache');
  const name = chosen ?? (caches.has(view.name) ? view.name : [...caches.keys()][0] ?? view.name);
  const partial = match !== '' || page.total > caches.size;
  const found = partial ? `Showing ${caches.size} of ${page.total.toLocaleString('en')}` : null;
  const cache = name !== null && (partial || caches.has(name)) ? await readCache(name).catch(unlessMissing) : null;
  if (cache && !caches.has(name)) {
    caches.set(name, cache);
  }
  return {caches, found, name, cache, budget: page.budget};
}

function unlessMissing(failure) {
  if (failure.status !== 404) {
    throw failure;
  }
  return null;
}

function show({caches, found, name, cache}, asked) {
  Object.assign(view, {name, cache});
  // Once it has been needed it stays, so that it cannot vanish under someone who is typing.
  byId('finder').hidden &&= !found;
  setText('found', found ?? '');
  byId('empty').hidden = caches.size > 0 || found !== null;
  byId('layout').hidden = !byId('empty').hidden;
  byId('missing').hidden = cache !== null;
  byId('detail').hidden = cache === null;
  setText('missing-name', name ?? '');
  document.title = cache ? `${name} · Larder` : 'Larder';
  showOverview(caches, name);
  if (cache) {
    showDetail(name, cache);
    // Rows must not move away from under someone who is about to press Evict.
    if (asked || !(view.pointing || byId('entries').matches(':focus-within'))) {
      showEntries(cache, view);
    }
  }
}

/** Reads and shows everything. A refresh that the user asked for overtakes one that is running. */
async function refresh(asked) {
  clearTimeout(refreshTimer);
  const mine = ++latestRefresh;
  try {
    if (asked || !(view.paused || document.hidden)) {
      const state = await readCaches();
      if (mine === latestRefresh) {
        show(state, asked || state.name !== view.name);
        showBudget(state.budget);
        showConnection(null);
      }
    }
  } catch (failure) {
    if (mine === latestRefresh) {
      showConnection(failure);
    }
  }
  if (mine === latestRefresh) {
    refreshTimer = setTimeout(() => refresh(false), REFRESH_MILLIS);
  }
}

/** Runs a control and says how it went. A failure stays on show until it is clicked or replaced. */
async function control(request, describe) {
  clearTimeout(noticeTimer);
  try {
    byId('notice').replaceChildren(element('p', {class: 'good'}, describe(await request)));
    noticeTimer = setTimeout(() => byId('notice').replaceChildren(), NOTICE_MILLIS);
  } catch (failure) {
    byId('notice').replaceChildren(element('p', {class: 'bad'}, failure.message));
  }
  await refresh(true);
}

/** Opens a dialog about the selected cache, which stays its subject whatever is selected later. */
function ask(action, whenConfirmed) {
  const {name} = view;
  const dialog = byId(`${action}-dialog`);
  setText(`${action}-name`, name);
  byId(`${action}-cancel`).onclick = () => dialog.close();
  dialog.querySelector('form').onsubmit = () => whenConfirmed(name);
  dialog.showModal();
}

function askToClear() {
  const where = view.cache.features.cluster ? 'on every instance' : 'on this instance';
  setText('clear-effect', `This drops all its entries ${where}. Reads will miss until it has filled again.`);
  ask('clear', name => control(write(cacheUrl(settings.larderPath, name), 'DELETE'),
    answer => `Cleared ${name} of ${entryCount(answer.removed)}.`));
}

function askToResize() {
  const {maxWeight, weightUnit} = view.cache;
  setText('resize-unit', weightUnit === 'weight' ? 'New bound, in the weigher’s unit' : `New bound, in ${weightUnit}`);
  byId('bound').value = maxWeight;
  ask('resize', name => control(
    write(cacheUrl(settings.larderPath, name), 'POST', {maxWeight: byId('bound').valueAsNumber}),
    answer => `${name} now holds ${fillInWords(answer)}.`));
  byId('bound').select();
}

function askToEvictTag(tag) {
  setText('tag-text', tag);
  ask('tag', name => control(write(cacheUrl(settings.larderPath, name, {tag}), 'DELETE'),
    answer => `Evicted ${count(answer.removed)} by the tag ${tag}.`));
}

async function evict(button) {
  const row = button.closest('tr').sectionRowIndex;
  const byKeyboard = button.matches(':focus-visible');
  button.blur();
  await control(write(cacheUrl(settings.larderPath, view.name, {key: button.value}), 'DELETE'),
    answer => answer.removed ? `Evicted ${button.value}.` : `${button.value} had already left.`);
  if (byKeyboard) {
    const buttons = byId('entries').querySelectorAll('.action button');
    (buttons[Math.min(row, buttons.length - 1)] ?? byId('order')).focus();
  }
}

function save() {
  return write(`${actuatorUrl}/${settings.snapshotPath}`, 'POST').catch(failure => {
    throw failure.status === 503 ? new Error('Not every cache was saved. Their snapshot panels say why.') : failure;
  });
}

function turnPage(button, step) {
  if (button.getAttribute('aria-disabled') !== 'true') {
    view.offset = Math.max(0, view.offset + step);
    refresh(true);
  }
}

function listen() {
  byId('clear').onclick = askToClear;
  byId('match').oninput = () => refresh(true);
  byId('resize').onclick = askToResize;
  byId('save').onclick = () => control(save(), () => 'Saved the persistent caches.');
  byId('notice').onclick = () => byId('notice').replaceChildren();
  byId('entries').onclick = ({target}) =>
    target.matches('button') && (target.matches('.tag') ? askToEvictTag(target.value) : evict(target));
  byId('entries').onpointerover = event => {
    view.pointing = event.pointerType === 'mouse' && event.target.closest('.action, .tag') !== null;
  };
  byId('entries').onpointerleave = () => {
    view.pointing = false;
  };
  byId('previous').onclick = event => turnPage(event.target, -PAGE_SIZE);
  byId('next').onclick = event => turnPage(event.target, PAGE_SIZE);
  byId('order').onclick = () => {
    Object.assign(view, {order: view.order === 'hottest' ? 'coldest' : 'hottest', offset: 0});
    refresh(true);
  };
  byId('pause').onclick = () => {
    view.paused = !view.paused;
    setText('pause', view.paused ? 'Resume' : 'Pause');
    refresh(true);
  };
  window.onhashchange = async () => {
    view.offset = 0;
    await refresh(true);
    byId('name').focus();
  };
}

byId('no-script').remove();
for (const node of document.querySelectorAll('[data-needs]')) {
  node.hidden = !allowed(node.dataset.needs);
}
if (settings.larderPath) {
  byId('pause').hidden = false;
  listen();
  refresh(true);
} else {
  showConnection(new Error('This page reads the larder endpoint, which is not exposed. Add larder to '
    + 'management.endpoints.web.exposure.include, and do not set its access to none.'));
}
