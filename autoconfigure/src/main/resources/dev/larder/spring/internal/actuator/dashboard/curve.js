// The hit ratio at other sizes: a plot, and what it means in one sentence.

/** Differences in hit ratio: one worth more memory, and one too small to tell from the estimate's error. */
const WORTHWHILE = 0.02;
const NEGLIGIBLE = 0.01;

/** Returns a sentence, and the bound that it recommends if that is another one. */
function adviceFor({curve, maxWeight, weightUnit, policy}) {
  const now = curve.find(point => point.maxWeight === maxWeight);
  const size = point => weightWithUnit(point.maxWeight, weightUnit);
  const advise = (text, point) =>
    ({text: policy === 'lru' ? capitalized(text) : `Under LRU, ${text}`, bound: point?.maxWeight});
  const larger = curve.find(point => point.maxWeight > maxWeight && point.hitRatio - now.hitRatio >= WORTHWHILE);
  const smaller = curve.find(point => point.maxWeight < maxWeight && now.hitRatio - point.hitRatio < NEGLIGIBLE);
  if (larger) {
    return advise(`growing to ${size(larger)} would raise the hit ratio from about ${percent(now.hitRatio)}`
      + ` to ${percent(larger.hitRatio)}.`, larger);
  }
  if (now.hitRatio < WORTHWHILE) {
    return advise('hardly any key is read again while it is cached, and four times the size would not change that.');
  }
  if (smaller) {
    return advise(`shrinking to ${size(smaller)} would keep the hit ratio`
      + ` at about ${percent(smaller.hitRatio)}.`, smaller);
  }
  return advise(`this size is about right: more would add under ${100 * WORTHWHILE} points, and less would cost hits.`);
}

function plot({curve, maxWeight, weightUnit}) {
  const [width, height, left, top, bottom] = [330, 166, 38, 22, 126];
  const step = (width - left) / curve.length;
  const x = index => left + step * (index + 0.5);
  const y = ratio => bottom - (bottom - top) * ratio;
  const points = curve.map((point, index) => `${x(index)},${y(point.hitRatio)}`).join(' ');
  const inWords = curve.map(point => `${percent(point.hitRatio)} at ${weightWithUnit(point.maxWeight, weightUnit)}`);

  const grid = [0, 0.5, 1].flatMap(ratio => [
    shape('line', {class: 'grid', x1: left, x2: width, y1: y(ratio), y2: y(ratio)}),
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

function showCurve(cache, budget) {
  const known = cache.curve.some(point => point.maxWeight === cache.maxWeight);
  const {text, bound} = known ? adviceFor(cache) : {text: cache.curveNote ?? ''};
  const pastBudget = 'budget' in cache && bound > budget.max;
  setText('curve-gist', cache.policy === 'lru' ? '' : 'as LRU would have it');
  setText('advice', pastBudget ? `${text} That is more than the whole memory budget.` : text);
  byId('advice').className = known ? '' : 'quiet';
  setChildren(byId('curve'), known && plot(cache));
  byId('apply').hidden = bound === undefined || pastBudget;
  if (bound !== undefined) {
    byId('apply').value = bound;
    const verb = hasShare(cache) ? 'Fix its share at' : 'Resize to';
    setText('apply', `${verb} ${weightWithUnit(bound, cache.weightUnit)}`);
  }
}
