// Holding the list of entries still.
//
// Traffic reorders a cache many times a second, so pages that are read one by one repeat some entries and miss others.
// The list is therefore read in stills of up to 1,000 entries, and paged through here. Only an unsearched first page
// that nobody is using follows the traffic.

const PAGE_SIZE = 25;
const STILL_SIZE = 1000;

/** Each has its cache's name, its listing, its start in that order, entries, total, readAt, and whether it is whole. */
let stills = [];

const offsetOf = ({page}) => (page - 1) * PAGE_SIZE;

/** A restart ends a listing, since it gives every key a new id. So does a change in what this user may see. */
const listingOf = ({cache, order, search}) => JSON.stringify([settings.start, allowed('keys'), cache, order, search]);

/** A search has one still, as nobody knows how many matches lie beyond it. */
const startOf = place => place.search ? 0 : offsetOf(place) - offsetOf(place) % STILL_SIZE;

const stillAt = place => stills.find(({listing, start}) => listing === listingOf(place) && start === startOf(place));

const needsWholeStill = place => shown.paused || place.page > 1 || place.search !== '';

const isHeld = place => needsWholeStill(place) || (stillAt(place)?.entries.length > 0 && isListInUse());

function forgetStills() {
  stills = [];
}

/** Returns the parameters that read what the list lacks for this place. */
function entriesWanted(place) {
  const still = stillAt(place);
  if (still && isHeld(place) && (still.whole || !needsWholeStill(place))) {
    return {limit: 0};
  }
  const {order, search} = place;
  return {order, offset: startOf(place), limit: needsWholeStill(place) ? STILL_SIZE : PAGE_SIZE, ...search && {search}};
}

/** Takes in the answer to a read with those parameters, and returns the still to show, if there is one. */
function takeEntries(place, {limit}, cache) {
  const held = isHeld(place);
  const old = held ? stillAt(place) : undefined;
  if (limit === 0 || old?.whole || (old && limit < STILL_SIZE)) {
    return stillAt(place);
  }
  // A first page that was on show stays as it was read, and the later pages hold all the rest.
  const kept = old?.entries ?? [];
  const keptIds = new Set(kept.map(entry => entry.id));
  const entries = [...kept, ...cache.entries.filter(entry => !keptIds.has(entry.id))].slice(0, STILL_SIZE);
  const start = startOf(place);
  const reachesEnd = cache.entries.length < limit;
  const still = {
    name: place.cache,
    listing: listingOf(place),
    start,
    entries,
    total: reachesEnd || place.search ? start + entries.length : Math.max(cache.size, start + entries.length),
    scan: cache.scan,
    readAt: old?.readAt ?? performance.now(),
    whole: reachesEnd || limit === STILL_SIZE,
  };
  const mayBeShownAgain = other => shown.paused || (held && other.listing === still.listing);
  stills = [...stills.filter(other => other !== old && mayBeShownAgain(other)), still];
  return still;
}

/** Returns the place's page, or the last one if that lies past the end. */
function pageWithin(still, place, cache) {
  const end = still.entries.length > 0 ? still.start + still.entries.length : Math.min(still.start, cache.size);
  return Math.max(1, Math.min(place.page, Math.ceil(end / PAGE_SIZE)));
}

/** Marks the rows with this id or key as 'evicting', 'evicted' or neither. They stay, so that no other row moves. */
function markEntries(name, key, mark) {
  for (const still of stills.filter(each => each.name === name)) {
    still.entries.filter(entry => entry.id === key || entry.key === key).forEach(entry => Object.assign(entry, {mark}));
  }
}
