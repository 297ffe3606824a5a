// The address's fragment holds what is on show, so a link, a reload and Back all restore it.

const TYPING_MILLIS = 250;
const PLAIN_PLACE = {cache: null, match: '', order: 'hottest', page: 1, search: '', key: null};

/** Returns the place that the address names. What it leaves out or garbles is as at the plain address. */
function currentPlace() {
  const given = new URLSearchParams(location.hash.slice(1));
  return {
    cache: given.get('cache'),
    match: given.get('match') ?? '',
    order: given.get('order') === 'coldest' ? 'coldest' : 'hottest',
    page: /^[1-9]\d{0,8}$/.test(given.get('page')) ? Number(given.get('page')) : 1,
    search: given.get('search') ?? '',
    key: given.get('key'),
  };
}

const fragmentOf = place =>
  `#${new URLSearchParams(Object.entries(place).filter(([name, value]) => value !== PLAIN_PLACE[name]))}`;

const linkToCache = name => fragmentOf({cache: name, match: currentPlace().match});

/** Returns the present address with these changes. It names its cache, which the plain address leaves to the page. */
function fragmentWith(changes) {
  const place = currentPlace();
  return fragmentOf({...place, cache: place.cache ?? shown.name, ...changes});
}

/** Changes the place, as a step that Back undoes. */
function go(changes) {
  history.pushState(null, '', fragmentWith(changes));
  refresh();
}

/** Changes the place without a step of its own, as for each letter of a search. */
function amend(changes) {
  history.replaceState(null, '', fragmentWith(changes));
  refresh();
}

/** Puts what is typed in a field into the address, under the field's id, once the typing rests. */
function listenToTyping(field, alsoChanged) {
  let timer;
  byId(field).oninput = () => {
    clearTimeout(timer);
    timer = setTimeout(() => amend({[field]: byId(field).value, ...alsoChanged}), TYPING_MILLIS);
  };
}

/** Follows a change of the address that the page did not make: a link, Back, or the first load. */
function arrive() {
  const {match, search} = currentPlace();
  byId('match').value = match;
  byId('search').value = search;
  refresh();
}
