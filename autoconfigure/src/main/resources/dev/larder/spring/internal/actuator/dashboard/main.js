// Keeping the page up to date with the application and with its own address.

const REFRESH_MILLIS = 2000;

/** What is on show. It lags behind the address until the application has answered. */
const shown = {name: null, cache: null, place: PLAIN_PLACE, still: null, paused: false};
const narrow = matchMedia('(max-width: 800px)');
const oneColumn = matchMedia('(max-width: 1150px)');
let plainChoice = null;
let latestRefresh = 0;
let refreshTimer;

/** The plain address shows the first cache, and stays with it when one appears before it. */
function cacheAtPlainAddress(caches) {
  plainChoice = caches.has(plainChoice) ? plainChoice : [...caches.keys()][0] ?? null;
  return plainChoice;
}

function unlessMissing(failure) {
  if (failure.status !== 404) {
    throw failure;
  }
  return null;
}

async function readAll() {
  if (wasInterrupted()) {
    await renewSettings();
  }
  const place = currentPlace();
  const overview = await readOverview(place.match);
  place.cache ??= cacheAtPlainAddress(overview.caches);
  const wanted = entriesWanted(place);
  const cache = place.cache === null
    ? null
    : await read(cacheUrl(settings.larderPath, place.cache, wanted)).catch(unlessMissing);
  if (cache) {
    // The selected cache stays in the list, also where a search or the limit would leave it out.
    overview.caches.set(place.cache, cache);
  }
  return {place, overview, wanted, cache};
}

function showCaches({place, overview, cache}) {
  const name = place.cache;
  const none = name === null && place.match === '';
  Object.assign(shown, {name, cache});
  byId('empty').hidden = !none;
  byId('layout').hidden = none;
  byId('missing').hidden = cache !== null || name === null;
  byId('detail').hidden = cache === null;
  setText('missing-name', name);
  document.title = cache ? `${name} · Larder` : 'Larder';
  showOverview(overview, place);
  if (cache) {
    showDetail(name, cache, overview.budget);
  }
}

function show(answers, evenIfPaused) {
  const {place, overview, wanted, cache} = answers;
  recordTraffic(overview.caches);
  const still = cache && takeEntries(place, wanted, cache);
  if (cache && !still) {
    // The still was dropped during the read. The next refresh takes a new one.
    return;
  }
  const page = cache ? pageWithin(still, place, cache) : place.page;
  if (page !== place.page) {
    amend({page});
    return;
  }
  const elsewhere = shown.name !== null && place.cache !== shown.name;
  const sameSubject = cache && shown.cache && place.cache === shown.name && place.match === shown.place.match;
  if (!shown.paused || evenIfPaused || !sameSubject) {
    showCaches(answers);
  }
  Object.assign(shown, {place, still});
  if (cache) {
    showEntries();
  }
  if (elsewhere && document.activeElement !== byId('match')) {
    bringIntoView();
  }
  followKey();
}

function bringIntoView() {
  byId('picker').open = !narrow.matches;
  byId('name').focus({preventScroll: true});
  scrollTo(0, 0);
}

/**
 * Reads and shows everything, overtaking a refresh that is running. A paused page reads too, and only leaves the
 * picture alone, so that it knows whether the application answers and what the traffic is.
 */
async function refresh(evenIfPaused = false) {
  clearTimeout(refreshTimer);
  const mine = ++latestRefresh;
  const ifLatest = action => mine === latestRefresh && action();
  const silence = setTimeout(noteSilence, SLOW_MILLIS);
  try {
    const answers = await readAll();
    ifLatest(() => {
      show(answers, evenIfPaused);
      noteAnswer();
    });
  } catch (failure) {
    ifLatest(() => noteFailure(failure));
  }
  clearTimeout(silence);
  ifLatest(() => {
    refreshTimer = setTimeout(() => document.hidden || refresh(), REFRESH_MILLIS);
  });
}

function togglePause() {
  shown.paused = !shown.paused;
  if (!shown.paused) {
    forgetStills();
  }
  setText('pause', shown.paused ? 'Resume' : 'Pause');
  showConnection();
  refresh();
}

function fitWidth() {
  byId('picker').open = !narrow.matches;
  byId('size').open = !oneColumn.matches;
}

byId('no-script').remove();
byId('pause').hidden = false;
byId('pause').onclick = togglePause;
byId('caches').onclick = event => event.target.closest('[aria-current=true]') && bringIntoView();
addEventListener('click', guardClick, true);
addEventListener('hashchange', arrive);
document.onvisibilitychange = () => document.hidden || refresh();
narrow.onchange = fitWidth;
oneColumn.onchange = fitWidth;
listenToTyping('match', {});
listenToTyping('search', {page: 1});
listenToEntries();
listenToActions();
listenToResize();
listenToExplanation();
fitWidth();
arrive();
