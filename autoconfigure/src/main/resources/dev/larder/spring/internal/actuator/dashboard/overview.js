// All caches: their list, the budget, the patterns' totals, and the problems that health reports.

const CACHES_SHOWN = 50;
const FEW_CACHES = 8;
const LINKS_PER_PROBLEM = 5;

async function readOverview(match) {
  if (!settings.larderPath) {
    throw new Failure('This page reads the larder endpoint, which is not exposed. Add larder to '
      + 'management.endpoints.web.exposure.include, and do not set its access to none.');
  }
  const query = new URLSearchParams({match, limit: CACHES_SHOWN});
  const answer = await read(`${actuatorUrl}/${settings.larderPath}?${query}`);
  const caches = new Map(Object.entries(answer.caches));
  return {problems: [], patterns: {}, ...answer, caches, listed: caches.size};
}

function card(name, cache, selected, troubled) {
  const live = liveTraffic(name);
  const everRead = cache.stats.hits + cache.stats.misses > 0;
  return element('li', {'data-id': name},
    element('a', {class: 'card', href: linkToCache(name), 'aria-current': selected},
      element('span', {class: 'title'},
        element('bdi', {class: 'name'}, name),
        troubled && element('span', {class: 'tag bad'}, 'Problem')),
      element('span', {class: 'hits'},
        element('span', {class: 'ratio'}, everRead ? percent((live ?? cache.stats).hitRatio) : '–'),
        element('span', {class: 'quiet'}, live ? ' hits now' : everRead ? ' hits overall' : ' no reads yet')),
      sparkline(name),
      bar(fillLevel(cache) ?? 0),
      element('span', {class: 'fill quiet'}, fillInWords(cache))));
}

const total = (title, text, share) => element('div', {},
  element('dt', {}, element('bdi', {}, title)), element('dd', {}, share !== undefined && bar(share), text));

function patternTotal([pattern, {caches, size, hits, misses, troubled}]) {
  return total(pattern, [
    counted(caches, 'cache'),
    entryCount(size),
    hits + misses > 0 && `${percent(hits / (hits + misses))} hits`,
    troubled && `${count(troubled)} with a problem`,
  ].filter(Boolean).join(', '));
}

function showTotals({budget, patterns}) {
  setChildren(byId('totals'),
    budget && total('Memory budget',
      `${bytes(budget.used)} of ${bytes(budget.max)}, ${counted(budget.caches, 'cache')}`, budget.used / budget.max),
    ...Object.entries(patterns).map(patternTotal));
}

function showProblems(problems) {
  byId('problems').hidden = problems.length === 0;
  setText('problem-count', counted(problems.length, 'problem'));
  setChildren(byId('problem-list'), ...problems.map(({problem, caches}) => element('li', {'data-id': problem},
    element('p', {}, problem),
    ...caches.slice(0, LINKS_PER_PROBLEM).map(name =>
      element('a', {href: linkToCache(name)}, element('bdi', {}, name))),
    caches.length > LINKS_PER_PROBLEM && 'and more')));
}

function showOverview(overview, {cache: selected, match}) {
  const {caches, listed, problems} = overview;
  const many = overview.total > FEW_CACHES || match !== '';
  // Once it has been needed it stays, so that it cannot vanish under someone who is typing.
  byId('finder').hidden &&= !many;
  byId('caches').classList.toggle('compact', !byId('finder').hidden);
  setText('found', listed < overview.total || match ? `Showing ${count(listed)} of ${count(overview.total)}` : '');
  setText('picker-gist', `${count(overview.total)}${match && ' found'}`);
  const troubled = new Set(problems.flatMap(problem => problem.caches));
  setChildren(byId('caches'),
    ...[...caches].map(([name, cache]) => card(name, cache, name === selected, troubled.has(name))));
  showTotals(overview);
  showProblems(problems);
}
