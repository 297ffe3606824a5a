// Numbers, sizes and times as people read them.

const count = number => number.toLocaleString('en-US');

const brief = number =>
  number < 100000 ? count(number) : number.toLocaleString('en-US', {notation: 'compact', maximumFractionDigits: 1});

const percent = (share, digits = 0) => `${(100 * share).toFixed(digits)}%`;

const counted = (number, one, many = `${one}s`, digits = brief) => `${digits(number)} ${number === 1 ? one : many}`;

const entryCount = number => counted(number, 'entry', 'entries', count);

const capitalized = text => text[0].toUpperCase() + text.slice(1);

const policyName = policy => policy.toUpperCase();

function bytes(number) {
  const units = ['B', 'KB', 'MB', 'GB', 'TB', 'PB', 'EB'];
  const power = number < 1024 ? 0 : Math.floor(Math.log2(number) / 10);
  const amount = number / 1024 ** power;
  return `${Number(amount.toFixed(amount < 100 ? 1 : 0))} ${units[power]}`;
}

const weight = (number, unit) => unit === 'bytes' ? bytes(number) : brief(number);

const weightWithUnit = (number, unit) => unit === 'entries' ? entryCount(number) : weight(number, unit);

/** Returns the seconds in an ISO-8601 duration as Java writes it, or null for any other text. */
function secondsIn(text) {
  const parts = /^PT(?=.)(?:(-?\d+)H)?(?:(-?\d+)M)?(?:(-?[\d.]+)S)?$/.exec(text);
  return parts && 3600 * (parts[1] ?? 0) + 60 * (parts[2] ?? 0) + Number(parts[3] ?? 0);
}

function span(seconds) {
  if (seconds < 1) {
    return `${Number((1000 * seconds).toFixed(seconds < 0.01 ? 1 : 0))} ms`;
  }
  const units = [['d', 86400], ['h', 3600], ['m', 60], ['s', 1]];
  const first = units.findIndex(([, size]) => seconds >= size);
  return units.slice(first, first + 2)
    .map(([unit, size], i) => [Math.floor((i ? seconds % units[first][1] : seconds) / size), unit])
    .filter(([amount]) => amount > 0)
    .map(part => part.join(''))
    .join(' ');
}

const duration = text => span(secondsIn(text));

function timeLeft(expiresIn) {
  if (!expiresIn) {
    return 'no limit';
  }
  return secondsIn(expiresIn) > 0 ? duration(expiresIn) : 'expired';
}

/** Turns a status field's name, such as savedBytes, into a label. */
function label(field) {
  const words = field.replace(/Bytes$/, 'Size').replace(/At$/, '')
    .replace(/[A-Z]/g, letter => ` ${letter.toLowerCase()}`);
  return capitalized(words).replace(/\bttl\b/i, 'TTL');
}

function statusValue(field, value) {
  if (typeof value === 'boolean') {
    return value ? 'Yes' : 'No';
  }
  if (typeof value === 'number') {
    return /bytes$/i.test(field) ? bytes(value) : count(value);
  }
  if (/^\d{4}-\d\d-\d\dT[\d:.]+Z$/.test(value)) {
    return `${span(Math.max(1, (Date.now() - Date.parse(value)) / 1000))} ago`;
  }
  return secondsIn(value) === null ? String(value) : duration(value);
}

/** A cache under the budget is as large as what it holds, until someone resizes it. */
const hasShare = cache => cache.budget?.resized === false;

/** Returns how full a cache is, from 0 to 1, or null if it has no bound. A share is measured against the budget. */
function fillLevel(cache) {
  if (hasShare(cache)) {
    return cache.budget.fraction;
  }
  return cache.maxWeight > 0 ? cache.weight / cache.maxWeight : null;
}

function fillInWords(cache) {
  const {weight: used, maxWeight, weightUnit} = cache;
  if (hasShare(cache)) {
    return `${bytes(used)} of the budget`;
  }
  return maxWeight < 0
    ? `${weightWithUnit(used, weightUnit)}, unbounded`
    : `${weight(used, weightUnit)} of ${weightWithUnit(maxWeight, weightUnit)}`;
}
