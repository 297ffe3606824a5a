// Numbers, sizes and times as people read them.

const count = number => number.toLocaleString('en-US');

const brief = number =>
  number < 100000 ? count(number) : number.toLocaleString('en-US', {notation: 'compact', maximumFractionDigits: 1});

const percent = (share, digits = 0) => `${(100 * share).toFixed(digits)}%`;

const entryCount = number => `${count(number)} ${number === 1 ? 'entry' : 'entries'}`;

const policyName = policy => policy.toUpperCase();

function bytes(number) {
  const units = ['B', 'KB', 'MB', 'GB', 'TB', 'PB', 'EB'];
  const power = number < 1024 ? 0 : Math.floor(Math.log2(number) / 10);
  return `${Number((number / 1024 ** power).toFixed(1))} ${units[power]}`;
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
    .map(([unit, size], i) => Math.floor((i ? seconds % units[first][1] : seconds) / size) + unit)
    .join(' ');
}

function timeLeft(expiresIn) {
  if (!expiresIn) {
    return 'no limit';
  }
  return secondsIn(expiresIn) > 0 ? span(secondsIn(expiresIn)) : 'expired';
}

/** Turns a status field's name, such as savedBytes, into a label. */
function label(field) {
  const words = field.replace(/Bytes$/, 'Size').replace(/At$/, '').replace(/[A-Z]/g, letter => ` ${letter.toLowerCase()}`);
  return (words[0].toUpperCase() + words.slice(1)).replace(/\bttl\b/i, 'TTL');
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
  return secondsIn(value) === null ? String(value) : span(secondsIn(value));
}
