// The table of a cache's entries, with its pagers.

const ORDERS = {
  lru: 'most recently used', fifo: 'most recently written', lfu: 'most often used',
  's3-fifo': 'roughly the last to leave', adaptive: 'roughly the last to leave',
};

let touched = matchMedia('(pointer: coarse)').matches;

/** Tells whether someone may be about to press a row. A finger gives no warning, so there it is enough to see one. */
function isListInUse() {
  const {top, bottom} = byId('table').getBoundingClientRect();
  return byId('list').matches(':hover')
    || byId('list').querySelector(':focus-visible') !== null
    || (touched && top < innerHeight && bottom > 0);
}

const tagChip = tag => allowed('control')
  ? element('button',
    {type: 'button', class: 'tag', value: tag, 'data-acts': '', 'aria-label': `Evict by the tag ${tag}`}, tag)
  : element('bdi', {class: 'tag'}, tag);

function rankCell(rank, total) {
  const heat = element('span', {class: 'heat'});
  heat.style.setProperty('--coldness', percent((rank - 1) / Math.max(1, total - 1)));
  return element('td', {class: 'rank'}, heat, count(rank));
}

function entryRow(entry, rank, weightUnit) {
  const {id, key, mark} = entry;
  return element('tr', {'data-id': id, class: mark ?? ''},
    rank,
    element('td', {class: 'entry'},
      element('a', {class: 'code key', href: fragmentWith({key: id}), dir: 'auto'}, key),
      ...(entry.tags ?? []).map(tagChip),
      entry.leases > 0 && element('span', {class: 'tag leases'}, counted(entry.leases, 'lease')),
      'value' in entry && element('bdi', {class: 'code quiet value'}, entry.value)),
    weightUnit !== 'entries' && element('td', {class: 'number'}, weight(entry.weight, weightUnit)),
    element('td', {class: 'number'}, timeLeft(entry.expiresIn)),
    allowed('control') && element('td', {class: 'action'},
      element('button',
        {type: 'button', value: id, 'data-acts': mark ? 'spent' : '', 'aria-label': `Evict ${key}`}, 'Evict')));
}

function rangeInWords(still, place, rows) {
  if (rows === 0) {
    return place.search ? 'No entry matches.' : 'This cache is empty.';
  }
  const all = place.search ? counted(still.total, 'match', 'matches') : count(still.total);
  return `${count(offsetOf(place) + 1)} to ${count(offsetOf(place) + rows)} of ${all}, ${place.order} first`;
}

function limitInWords({scan}, {order}) {
  if (scan?.more) {
    return `These are the first ${count(STILL_SIZE)} matches. Type more to find the others.`;
  }
  return scan?.limitReached
    ? `The search stopped after the ${order} ${entryCount(scan.scanned)}, so there may be more.`
    : '';
}

function showHold() {
  const held = isHeld(shown.place);
  const age = Math.floor((performance.now() - shown.still.readAt) / 1000);
  setText('hold', held ? `Held still${age > 0 ? ` for ${span(age)}` : ''}` : 'Following');
}

function showEntries() {
  const {still, place, cache} = shown;
  const offset = offsetOf(place);
  const rows = still.entries.slice(offset - still.start, offset - still.start + PAGE_SIZE);
  const hottestFirst = place.order === 'hottest';
  const rankOf = index => hottestFirst ? offset + index + 1 : still.total - offset - index;
  setText('range', rangeInWords(still, place, rows.length));
  setText('search-limit', limitInWords(still, place));
  setText('legend', `Hot is ${ORDERS[cache.policy]}.${allowed('keys') ? '' : ' Keys show as fingerprints.'}`);
  setText('order', hottestFirst ? 'Coldest first' : 'Hottest first');
  for (const button of document.querySelectorAll('[data-step]')) {
    setDisabled(button, button.dataset.step < 0 ? offset === 0 : offset + rows.length >= still.total);
  }
  byId('table').hidden = rows.length === 0;
  byId('rank-title').hidden = place.search !== '';
  byId('weight-title').hidden = cache.weightUnit === 'entries';
  byId('lower-pager').hidden = still.total <= PAGE_SIZE;
  setChildren(byId('entries'), ...rows.map((entry, index) =>
    entryRow(entry, !place.search && rankCell(rankOf(index), still.total), cache.weightUnit)));
  showHold();
  showControls();
}

function turnPage(button) {
  go({page: Math.max(1, currentPlace().page + Number(button.dataset.step))});
  if (byId('list').getBoundingClientRect().top < 0) {
    byId('list').scrollIntoView();
  }
}

function listenToEntries() {
  addEventListener('pointerdown', event => {
    touched = event.pointerType !== 'mouse';
  });
  for (const button of document.querySelectorAll('[data-step]')) {
    button.onclick = () => turnPage(button);
  }
  byId('list').onpointerenter = showHold;
  byId('order').onclick = () => go({order: currentPlace().order === 'hottest' ? 'coldest' : 'hottest', page: 1});
  byId('update').onclick = () => {
    forgetStills();
    refresh();
  };
}
