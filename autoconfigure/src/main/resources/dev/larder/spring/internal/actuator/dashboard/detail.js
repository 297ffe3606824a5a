// One cache: its figures, removals, snapshot, Redis state, loads, methods and entries.

const PAGE_SIZE = 25;

const CAUSES = {
  size: 'For size', expired: 'Expired', explicit: 'On request', replaced: 'Replaced',
  released: 'By the evicter', refused: 'Refused',
};

const ORDERS = {
  lru: 'most recently used', fifo: 'most recently written', lfu: 'most often used', 's3-fifo': 'roughly the last to leave',
  adaptive: 'roughly the last to leave',
};

const figure = (title, value, note) => element('div', {},
  element('dt', {}, title), element('dd', {class: 'value'}, value), element('dd', {class: 'quiet'}, note));

function showFigures(name, cache) {
  const {stats} = cache;
  const live = liveTraffic(name);
  const reads = stats.hits + stats.misses;
  const loads = stats.loads + stats.loadFailures;
  setChildren(byId('figures'),
    figure('Hit ratio now', live ? percent(live.hitRatio, 1) : '–',
      live ? `${count(Number(live.perSecond.toFixed(live.perSecond < 10 ? 1 : 0)))} reads a second` : 'no recent reads'),
    figure('Since start', reads ? percent(stats.hitRatio, 1) : '–', `of ${brief(reads)} reads`),
    figure(cache.budget?.resized === false ? 'Share' : 'Fill level',
      fillLevel(cache) === null ? '–' : percent(fillLevel(cache)), fillInWords(cache)),
    figure('Entries', brief(cache.size), `${count(stats.leasedEntries)} leased`),
    figure('Mean load', loads ? span(secondsIn(stats.loadTime) / loads) : '–',
      `${brief(loads)} loads, ${brief(stats.loadFailures)} failed`),
    cache.budget?.missCost && figure('Load time saved', span(secondsIn(cache.budget.savedLoadTime)),
      `${span(secondsIn(cache.budget.missCost))} a hit`));
}

function showLoads({stats, features: {loads}}) {
  setChildren(byId('loads'),
    figure('Running', count(loads?.running ?? 0), loads ? `the oldest for ${span(secondsIn(loads.oldest))}` : 'none now'),
    figure('Timeouts', brief(stats.loadTimeouts), 'callers stopped waiting'),
    figure('Stale on error', brief(stats.staleOnError), 'old values stood in'),
    figure('Refreshes', brief(stats.refreshes),
      `${brief(stats.refreshFailures)} failed, ${brief(stats.skippedRefreshes)} skipped`));
}

function showRemovals(removals) {
  const most = Math.max(1, ...Object.values(removals));
  setChildren(byId('removals'), ...Object.entries(CAUSES).map(([cause, title]) => element('div', {},
    element('dt', {}, title),
    element('dd', {}, bar(removals[cause] / most)),
    element('dd', {class: 'count'}, brief(removals[cause])))));
}

function fact(field, value) {
  const text = statusValue(field, value);
  return element('div', {class: text.length > 30 ? 'wide' : ''}, element('dt', {}, label(field)), element('dd', {}, text));
}

function showStatus(id, status, whenAbsent) {
  const {problem, ...facts} = status ?? {};
  setChildren(byId(id),
    !status && element('p', {class: 'quiet'}, whenAbsent),
    problem && element('p', {class: 'banner bad'}, problem),
    status && element('dl', {class: 'facts'}, ...Object.entries(facts).map(([field, value]) => fact(field, value))));
}

const methodRow = ({method, directHits, reason}) => element('div', {},
  element('dt', {class: 'code'}, method),
  element('dd', directHits ? {} : {class: 'quiet'}, directHits ? 'Hits are direct.' : `Through Spring. ${reason}`));

function showMethods(methods) {
  setChildren(byId('methods'), methods.length
    ? element('dl', {class: 'methods'}, ...methods.map(methodRow))
    : element('p', {class: 'quiet'}, 'No annotated method is known to use this cache.'));
}

const tagChip = tag => allowed('control')
  ? element('button', {type: 'button', class: 'tag', value: tag, 'aria-label': `Evict by the tag ${tag}`}, tag)
  : element('bdi', {class: 'tag'}, tag);

function entryRow(entry, rank, cache) {
  const heat = element('span', {class: 'heat'});
  heat.style.setProperty('--coldness', percent((rank - 1) / Math.max(1, cache.size - 1)));
  return element('tr', {},
    element('td', {class: 'rank'}, heat, count(rank)),
    element('td', {},
      element('bdi', {class: 'code key'}, entry.key),
      'value' in entry && element('bdi', {class: 'code quiet'}, entry.value),
      ...(entry.tags ?? []).map(tagChip)),
    element('td', {class: 'number'}, weight(entry.weight, cache.weightUnit)),
    element('td', {class: 'number'}, timeLeft(entry.expiresIn)),
    element('td', {class: 'number'}, count(entry.leases)),
    allowed('control') && element('td', {class: 'action'},
      element('button', {type: 'button', value: entry.key, 'aria-label': `Evict ${entry.key}`}, 'Evict')));
}

function showEntries(cache, {order, offset}) {
  const shown = cache.entries.length;
  const hottestFirst = order === 'hottest';
  const rank = index => hottestFirst ? offset + index + 1 : Math.max(1, cache.size - offset - index);
  const range = `${count(offset + 1)} to ${count(offset + shown)} of ${count(cache.size)}, ${order} first. `
    + `Hot is ${ORDERS[cache.policy]}.${allowed('keys') ? '' : ' Keys show as fingerprints.'}`;
  setText('range', shown ? range : 'This cache is empty.');
  setText('order', hottestFirst ? 'Show coldest first' : 'Show hottest first');
  // Not the disabled attribute: a button that has it loses the keyboard's focus.
  byId('previous').setAttribute('aria-disabled', offset === 0);
  byId('next').setAttribute('aria-disabled', offset + shown >= cache.size);
  byId('table').hidden = shown === 0;
  setChildren(byId('entries'), ...cache.entries.map((entry, index) => entryRow(entry, rank(index), cache)));
}

function showDetail(name, cache) {
  const bound = cache.maxWeight < 0 ? 'unbounded' : `bounded by ${cache.weightUnit}`;
  setText('name', name);
  setText('subtitle', `${policyName(cache.policy)}, ${cache.budget ? 'under the memory budget' : bound}`);
  showFigures(name, cache);
  showCurve(cache);
  showRemovals(cache.stats.removals);
  showStatus('snapshot-state', cache.features.snapshot, 'Not persistent: this cache starts cold after a restart.');
  showStatus('cluster-state', cache.features.cluster, 'Not clustered: this cache is local to this instance.');
  showLoads(cache);
  showStatus('settings', cache.settings);
  showMethods(cache.methods);
  byId('save').hidden = !allowed('save') || !cache.features.snapshot;
  byId('download').href = cacheUrl(settings.snapshotPath, name);
  byId('download').download = cache.features.snapshot?.file ?? `${name}.snapshot`;
}
