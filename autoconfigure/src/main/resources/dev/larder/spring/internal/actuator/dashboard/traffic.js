// Each cache's recent counters, from which live hit ratios and rates are worked out.

const KEPT_MILLIS = 60000;
const LIVE_MILLIS = 11000;
const CLOSEST_MILLIS = 1000;

const samplesByCache = new Map();

const samplesOf = (name, millis) =>
  (samplesByCache.get(name) ?? []).filter(({time}) => performance.now() - time <= millis);

function recordTraffic(caches) {
  for (const name of samplesByCache.keys()) {
    if (!caches.has(name)) {
      samplesByCache.delete(name);
    }
  }
  for (const [name, {stats: {hits, misses}}] of caches) {
    const samples = samplesOf(name, KEPT_MILLIS);
    const sample = {hits, misses, time: performance.now()};
    const last = samples.at(-1);
    if (!last || hits < last.hits || misses < last.misses) {
      // Counters that went back belong to a restarted application.
      samplesByCache.set(name, [sample]);
    } else if (sample.time - last.time >= CLOSEST_MILLIS) {
      samplesByCache.set(name, [...samples, sample]);
    }
  }
}

/** Returns the hit ratio and rate of reads between two samples, or null if there were no reads. */
function trafficBetween(from, to) {
  const hits = to.hits - from.hits;
  const reads = hits + to.misses - from.misses;
  return reads > 0 ? {hitRatio: hits / reads, perSecond: 1000 * reads / (to.time - from.time)} : null;
}

const isMeasured = name => samplesOf(name, LIVE_MILLIS).length > 1;

function liveTraffic(name) {
  const samples = samplesOf(name, LIVE_MILLIS);
  return isMeasured(name) ? trafficBetween(samples[0], samples.at(-1)) : null;
}

function rateInWords(name) {
  const rate = liveTraffic(name)?.perSecond;
  if (rate) {
    return `${counted(Number(rate.toFixed(rate < 10 ? 1 : 0)), 'read')} a second`;
  }
  return isMeasured(name) ? 'no recent reads' : 'measuring';
}

function sparkline(name) {
  const samples = samplesOf(name, KEPT_MILLIS);
  const points = samples.slice(1).flatMap((sample, index) => {
    const traffic = trafficBetween(samples[index], sample);
    return traffic ? [`${1 + 62 * index / Math.max(1, samples.length - 2)},${21 - 20 * traffic.hitRatio}`] : [];
  });
  return shape('svg', {class: 'spark', viewBox: '0 0 64 22', 'aria-hidden': true},
    shape('polyline', {class: 'line', points: points.join(' ')}));
}
