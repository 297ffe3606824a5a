// One cache: its figures and problems, and the folded sections. A section's gist stays in view while it is folded.

const CAUSES = {
  size: 'For size', expired: 'Expired', explicit: 'On request', replaced: 'Replaced',
  released: 'By the evicter', refused: 'Refused',
};

const figure = (title, value, note) => element('div', {},
  element('dt', {}, title), element('dd', {class: 'value'}, value), element('dd', {class: 'quiet'}, note));

const factsOf = fields => Object.entries(fields).map(([field, value]) => fact(label(field), statusValue(field, value)));

function showFigures(name, cache) {
  const {stats} = cache;
  const live = liveTraffic(name);
  const reads = stats.hits + stats.misses;
  const loads = stats.loads + stats.loadFailures;
  setChildren(byId('figures'),
    figure('Hit ratio now', live ? percent(live.hitRatio, 1) : '–', rateInWords(name)),
    figure('Since start', reads ? percent(stats.hitRatio, 1) : '–', `of ${counted(reads, 'read')}`),
    figure(hasShare(cache) ? 'Share' : 'Fill level',
      fillLevel(cache) === null ? '–' : percent(fillLevel(cache)), fillInWords(cache)),
    figure('Entries', brief(cache.size), `${count(stats.leasedEntries)} leased`),
    figure('Mean load', loads ? span(secondsIn(stats.loadTime) / loads) : '–',
      `${counted(loads, 'load')}, ${brief(stats.loadFailures)} failed`));
}

function showTroubles({troubles = [], features}) {
  const all = [...troubles, ...Object.values(features).map(status => status.problem).filter(Boolean)];
  setChildren(byId('troubles'), ...all.map(text => element('p', {class: 'banner bad'}, text)));
}

/** Fills a folded section, or hides it if it has no gist. */
function showSection(id, gist, ...content) {
  byId(id).hidden = !gist;
  setText(`${id}-gist`, gist);
  setChildren(byId(`${id}-body`), ...content);
}

function showRemovals({removals}) {
  const all = Object.keys(CAUSES).reduce((sum, cause) => sum + removals[cause], 0);
  showSection('removals', all ? `${brief(all)} since start` : 'none',
    ...Object.entries(CAUSES).map(([cause, title]) =>
      fact(title, bar(all && removals[cause] / all), brief(removals[cause]))));
}

function showLoads({stats, features: {loads}}) {
  const gist = loads ? `${count(loads.running)} running, the oldest for ${duration(loads.oldest)}` : 'none running';
  showSection('loads', gist,
    fact('Timeouts', brief(stats.loadTimeouts)),
    fact('Stale on error', brief(stats.staleOnError)),
    fact('Refreshes', brief(stats.refreshes)),
    fact('Failed refreshes', brief(stats.refreshFailures)),
    fact('Skipped refreshes', brief(stats.skippedRefreshes)));
}

function showShare({budget}) {
  if (!budget) {
    showSection('share', null);
    return;
  }
  const {resized, missCost, savedLoadTime} = budget;
  showSection('share', missCost ? `${duration(savedLoadTime)} of load time saved` : 'no load timed yet',
    fact('Share', bytes(budget.share), resized && ', resized by hand'),
    fact('Target', bytes(budget.target)),
    fact('Floor', bytes(budget.floor)),
    fact('Cost of a miss', missCost && duration(missCost)));
}

function showSettings(fields) {
  const gist = fields.ttl ? `TTL ${duration(fields.ttl)}` : 'no TTL';
  showSection('settings', Object.keys(fields).length > 0 && gist, ...factsOf(fields));
}

function showMethods(methods) {
  const direct = methods.filter(method => method.directHits).length;
  showSection('methods', methods.length > 0 && `${count(direct)} of ${count(methods.length)} with direct hits`,
    ...methods.map(({method, directHits, reason}) =>
      fact(method, directHits ? 'Hits are direct.' : `Through Spring. ${reason}`)));
}

/** A feature's problem stands with the cache's others, where no fold hides it. */
function showFeature(id, status, gistOf) {
  const {problem, ...facts} = status ?? {};
  showSection(id, status && gistOf(status), ...factsOf(facts));
}

function showDetail(name, cache, budget) {
  const bound = cache.maxWeight < 0 ? 'unbounded' : `bounded by ${cache.weightUnit}`;
  const {snapshot, cluster} = cache.features;
  setText('name', name);
  setText('subtitle', [
    policyName(cache.policy),
    cache.budget ? 'under the memory budget' : bound,
    snapshot && 'persistent',
    cluster && 'clustered',
  ].filter(Boolean).join(', '));
  showFigures(name, cache);
  showTroubles(cache);
  showCurve(cache, budget);
  showRemovals(cache.stats);
  showLoads(cache);
  showSection('queues', cache.queues && 'their lengths now', ...factsOf(cache.queues ?? {}));
  showShare(cache);
  showMethods(cache.methods);
  showSettings(cache.settings);
  showFeature('snapshot', snapshot, ({savedAt}) =>
    savedAt ? `saved ${statusValue('savedAt', savedAt)}` : 'not saved yet');
  showFeature('cluster', cluster, ({mode, connected}) => `${mode}, ${connected ? 'connected' : 'not connected'}`);
  byId('download').href = cacheUrl(settings.snapshotPath, name);
  byId('download').download = snapshot?.file ?? `${name}.snapshot`;
}
