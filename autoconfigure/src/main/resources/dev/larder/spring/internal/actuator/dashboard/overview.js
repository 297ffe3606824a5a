// The list of caches, and the recent counters from which live hit ratios are worked out.

const SAMPLES_KEPT = 30;
const SAMPLES_LIVE = 6;

const samplesByCache = new Map();
const cardsByCache = new Map();

function recordSample(name, {hits, misses}) {
  const earlier = samplesByCache.get(name) ?? [];
  const restarted = earlier.length > 0 && (hits < earlier.at(-1).hits || misses < earlier.at(-1).misses);
  const sample = {hits, misses, time: performance.now()};
  samplesByCache.set(name, [...(restarted ? [] : earlier), sample].slice(-SAMPLES_KEPT));
}

/** Returns the hit ratio and rate of reads between two samples, or null if there were no reads. */
function trafficBetween(from, to) {
  const hits = to.hits - from.hits;
  const reads = hits + to.misses - from.misses;
  return reads > 0 ? {hitRatio: hits / reads, perSecond: 1000 * reads / (to.time - from.time)} : null;
}

function liveTraffic(name) {
  const samples = samplesByCache.get(name).slice(-SAMPLES_LIVE);
  return trafficBetween(samples[0], samples.at(-1));
}

function sparkline(name) {
  const samples = samplesByCache.get(name);
  const points = samples.slice(1).flatMap((sample, index) => {
    const traffic = trafficBetween(samples[index], sample);
    return traffic ? [`${1 + 94 * index / Math.max(1, samples.length - 2)},${25 - 24 * traffic.hitRatio}`] : [];
  });
  return shape('svg', {class: 'spark', viewBox: '0 0 96 26', 'aria-hidden': true},
    shape('polyline', {class: 'line', points: points.join(' ')}));
}

function showBudget(budget) {
  byId('budget').hidden = !budget;
  if (budget) {
    setText('budget', `Memory budget: ${bytes(budget.used)} of ${bytes(budget.max)} in use`
      + ` by ${count(budget.caches)} ${budget.caches === 1 ? 'cache' : 'caches'}.`);
  }
}

/** A cache under the budget is as large as what it holds, so it is measured against the whole budget. */
function fillLevel({weight: used, maxWeight, budget}) {
  if (budget && !budget.resized) {
    return budget.fraction;
  }
  return maxWeight > 0 ? used / maxWeight : null;
}

function fillInWords({weight: used, maxWeight, weightUnit, budget}) {
  if (budget && !budget.resized) {
    return `${bytes(used)} of the budget`;
  }
  return maxWeight < 0
    ? `${weightWithUnit(used, weightUnit)}, unbounded`
    : `${weight(used, weightUnit)} of ${weightWithUnit(maxWeight, weightUnit)}`;
}

function cardContent(name, cache) {
  const live = liveTraffic(name);
  const everRead = cache.stats.hits + cache.stats.misses > 0;
  const troubled = Object.values(cache.features).some(status => status.problem);
  return [
    element('span', {class: 'row'},
      element('bdi', {class: 'name'}, name),
      troubled && element('span', {class: 'tag bad'}, 'Problem'),
      element('span', {class: 'tag'}, policyName(cache.policy))),
    element('span', {class: 'row'},
      element('span', {},
        element('span', {class: 'ratio'}, everRead ? percent((live ?? cache.stats).hitRatio) : '–'),
        element('span', {class: 'quiet'}, live ? ' hits now' : everRead ? ' hits overall' : ' no reads yet')),
      sparkline(name)),
    bar(fillLevel(cache) ?? 0),
    element('span', {class: 'quiet'}, fillInWords(cache)),
  ];
}

/** Keeps each cache's link from one refresh to the next, and with it the keyboard's focus. */
function showOverview(caches, selected) {
  for (const [name, card] of cardsByCache) {
    if (!caches.has(name)) {
      card.parentNode.remove();
      cardsByCache.delete(name);
      samplesByCache.delete(name);
    }
  }
  [...caches].forEach(([name, cache], index) => {
    if (!cardsByCache.has(name)) {
      cardsByCache.set(name, element('a', {class: 'card', href: `#${new URLSearchParams({cache: name})}`}));
    }
    const item = cardsByCache.get(name).parentNode ?? element('li', {}, cardsByCache.get(name));
    if (byId('caches').children[index] !== item) {
      byId('caches').insertBefore(item, byId('caches').children[index] ?? null);
    }
    recordSample(name, cache.stats);
    cardsByCache.get(name).setAttribute('aria-current', name === selected);
    setChildren(cardsByCache.get(name), ...cardContent(name, cache));
  });
}
