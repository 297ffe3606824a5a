// Resizing a cache: reading a bound as people type it, and asking before a large cut.

/** A bound below this part of what the cache holds is a large cut. */
const LARGE_CUT = 0.5;

const BYTE_UNITS = new Map([['', 1], ['b', 1], ['byte', 1], ['bytes', 1], ...[...'kmgt'].flatMap((letter, index) =>
  ['', 'b', 'ib'].map(ending => [letter + ending, 1024 ** (index + 1)]))]);
const PLAIN_UNITS = new Map([['', 1], ['k', 1e3], ['m', 1e6]]);

const BOUND_EXAMPLES = {bytes: '128 KB or 1.5 GB', entries: '400 or 10K', weight: '500000 or 500K'};

/** Returns the bound that a text stands for, -1 for none, or null if it is no bound in this unit. */
function boundIn(text, unit) {
  const typed = text.trim().toLowerCase();
  if (['-1', 'none', 'unbounded'].includes(typed)) {
    return -1;
  }
  // A comma only ever groups thousands, so that "1,5 MB" is refused and not taken for 15.
  const parts = /^((?:[1-9]\d{0,2}(?:,\d{3})+|\d+)(?:\.\d+)?)\s*([a-z]*)$/
    .exec(unit === 'entries' ? typed.replace(/\s*entr(y|ies)$/, '') : typed);
  const factor = parts && (unit === 'bytes' ? BYTE_UNITS : PLAIN_UNITS).get(parts[2]);
  if (!factor || (factor === 1 && parts[1].includes('.'))) {
    return null;
  }
  const bound = Math.round(parts[1].replaceAll(',', '') * factor);
  return Number.isSafeInteger(bound) ? bound : null;
}

/** Returns a bound as text that reads back as exactly that bound. */
function boundAsTyped(bound, unit) {
  if (bound < 0) {
    return 'none';
  }
  return unit === 'bytes' && boundIn(bytes(bound), unit) === bound ? bytes(bound) : count(bound);
}

function boundInWords(bound, unit) {
  if (bound < 0) {
    return 'no bound';
  }
  if (unit === 'weight') {
    return `a weight of ${count(bound)}`;
  }
  return unit === 'bytes' ? counted(bound, 'byte', 'bytes', count) : entryCount(bound);
}

function resize(name, cache, bound) {
  const send = () => act(phrase`Resize ${name}`, async () => {
    const answer = await write(cacheUrl(settings.larderPath, name), 'POST', {maxWeight: bound});
    forgetStills();
    return {text: phrase`${name} now holds ${fillInWords(answer)}. The bound lasts until the next start.`};
  });
  if (bound >= 0 && bound < LARGE_CUT * cache.weight) {
    confirmFirst(phrase`Cut ${name} to ${boundInWords(bound, cache.weightUnit)}?`,
      `It holds ${weightWithUnit(cache.weight, cache.weightUnit)},`
        + ` so this evicts about ${percent(1 - bound / cache.weight)} of it.`,
      'Resize', send);
  } else {
    send();
  }
}

function askToResize({name, cache}) {
  const unit = cache.weightUnit;
  const typedBound = () => boundIn(byId('bound').value, unit);
  const showReading = () => {
    const bound = typedBound();
    const help = `Type a size such as ${BOUND_EXAMPLES[unit]}, or none.`;
    byId('bound').setCustomValidity(bound === null ? help : '');
    setText('bound-reading', bound === null ? help : `That is ${boundInWords(bound, unit)}.`);
  };
  setText('resize-name', name);
  setText('resize-unit', `New bound, in ${unit === 'weight' ? 'the weigher’s unit' : unit}`);
  byId('resize-share').hidden = !hasShare(cache);
  byId('bound').value = boundAsTyped(cache.maxWeight, unit);
  byId('bound').oninput = showReading;
  byId('resize-form').onsubmit = event => {
    event.preventDefault();
    byId('resize-dialog').close();
    // The cache may have filled while the dialog was open.
    resize(name, shown.name === name && shown.cache || cache, typedBound());
  };
  showReading();
  byId('resize-dialog').showModal();
  byId('bound').select();
}

function listenToResize() {
  byId('resize').onclick = () => askToResize(shown);
  byId('apply').onclick = () => resize(shown.name, shown.cache, Number(byId('apply').value));
}
