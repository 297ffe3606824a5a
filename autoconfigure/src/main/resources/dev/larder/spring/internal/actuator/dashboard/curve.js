// The hit ratio at other sizes: a plot, and what it means in one sentence.

/** Differences in hit ratio: one worth more memory, and one too small to tell from the estimate's error. */
const WORTHWHILE = 0.02;
const NEGLIGIBLE = 0.01;

function adviceFor({curve, maxWeight, weightUnit, policy}) {
  const now = curve.find(point => point.maxWeight === maxWeight);
  const size = point => weightWithUnit(point.maxWeight, weightUnit);
  const larger = curve.find(point => point.maxWeight > maxWeight && point.hitRatio - now.hitRatio >= WORTHWHILE);
  const smaller = curve.find(point => point.maxWeight < maxWeight && now.hitRatio - point.hitRatio < NEGLIGIBLE);
  let advice = `this size is about right: more would add under ${100 * WORTHWHILE} points, and less would cost hits.`;
  if (larger) {
    advice = `growing to ${size(larger)} would raise the hit ratio from about ${percent(now.hitRatio)}`
      + ` to ${percent(larger.hitRatio)}.`;
  } else if (now.hitRatio < WORTHWHILE) {
    advice = 'hardly any key is read again while it is cached, and four times the size would not change that.';
  } else if (smaller) {
    advice = `shrinking to ${size(smaller)} would keep the hit ratio at about ${percent(smaller.hitRatio)}.`;
  }
  return policy === 'lru' ? advice[0].toUpperCase() + advice.slice(1) : `Under LRU, ${advice}`;
}

function plot({curve, maxWeight, weightUnit}, width) {
  const [height, left, right, top, bottom] = [186, 42, 6, 22, 146];
  const step = (width - left - right) / curve.length;
  const x = index => left + step * (index + 0.5);
  const y = ratio => bottom - (bottom - top) * ratio;
  const points = curve.map((point, index) => `${x(index)},${y(point.hitRatio)}`).join(' ');
  const inWords = curve.map(point => `${percent(point.hitRatio)} at ${weightWithUnit(point.maxWeight, weightUnit)}`);

  const grid = [0, 0.5, 1].flatMap(ratio => [
    shape('line', {class: 'grid', x1: left, x2: width - right, y1: y(ratio), y2: y(ratio)}),
    shape('text', {class: 'axis', x: left - 6, y: y(ratio) + 4}, percent(ratio)),
  ]);
  const marks = curve.flatMap((point, index) => {
    const now = point.maxWeight === maxWeight;
    const at = {x: x(index), class: now ? 'strong' : ''};
    return [
      now && shape('line', {class: 'present', x1: at.x, x2: at.x, y1: y(point.hitRatio), y2: bottom}),
      shape('circle', {class: now ? 'now' : '', cx: at.x, cy: y(point.hitRatio), r: now ? 6 : 3.5}),
      shape('text', {...at, y: y(point.hitRatio) - 10}, percent(point.hitRatio)),
      shape('text', {...at, y: bottom + 18}, weight(point.maxWeight, weightUnit)),
      now && shape('text', {...at, y: bottom + 34}, 'now'),
    ];
  });
  return shape('svg', {class: 'plot', viewBox: `0 0 ${width} ${height}`, role: 'img', 'aria-label': inWords.join(', ')},
    ...grid,
    shape('polygon', {class: 'area', points: `${x(0)},${bottom} ${points} ${x(curve.length - 1)},${bottom}`}),
    shape('polyline', {class: 'line', points}),
    ...marks);
}

function showCurve(cache) {
  const known = cache.curve.some(point => point.maxWeight === cache.maxWeight);
  setText('curve-title', cache.policy === 'lru' ? 'Hit ratio by size' : 'Hit ratio by size, as LRU would have it');
  setText('advice', known ? adviceFor(cache) : cache.curveNote ?? '');
  byId('advice').className = known ? '' : 'quiet';
  setChildren(byId('curve'), known && plot(cache, byId('curve').clientWidth));
}
