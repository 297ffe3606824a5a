// Whether the application answers: the state in the top bar, and whether the controls may be used.

const SLOW_MILLIS = 3000;
const GAP_MILLIS = 5000;

const connection = {failure: null, answeredAt: performance.now()};

/** Tells whether the application may have restarted, or the session changed, since its last answer. */
const wasInterrupted = () => connection.failure !== null || performance.now() - connection.answeredAt > GAP_MILLIS;

function noteAnswer() {
  Object.assign(connection, {failure: null, answeredAt: performance.now()});
  showConnection();
}

function noteFailure(failure) {
  connection.failure = failure;
  showConnection();
}

/** A frozen application refuses nothing, so silence counts as a failure long before a read gives up. */
function noteSilence() {
  if (!connection.failure && performance.now() - connection.answeredAt >= SLOW_MILLIS) {
    noteFailure(new Failure(NO_ANSWER));
  }
}

function stateInWords() {
  const {failure} = connection;
  if (!failure) {
    return shown.paused ? 'Paused' : 'Live';
  }
  if (failure.denied) {
    return 'Signed out';
  }
  return failure.message === NO_ANSWER ? 'No answer' : 'Failing';
}

function showConnection() {
  const {failure} = connection;
  setText('pulse', stateInWords());
  byId('pulse').className = `pulse ${failure ? 'failing' : stateInWords().toLowerCase()}`;
  byId('trouble').hidden = !failure;
  setChildren(byId('trouble'),
    failure?.message,
    failure && shown.cache && ' What you see is from its last answer, and the controls wait.',
    // In another tab, because signing in loses the fragment. This one carries on by itself.
    failure?.denied && element('a', {href: location.pathname, target: '_blank'}, 'Sign in'));
  showControls();
}

/** A button with data-acts changes the application. It waits while that does not answer, or is spent. */
function showControls() {
  for (const button of document.querySelectorAll('[data-acts]')) {
    setDisabled(button, connection.failure !== null || button.dataset.acts === 'spent');
  }
  for (const node of document.querySelectorAll('[data-needs]')) {
    node.hidden = !allowed(node.dataset.needs);
  }
}

/** Drops a click on a disabled button, and the second of a double click, which may land on what the first revealed. */
function guardClick(event) {
  if (event.target.closest('[aria-disabled=true]') || (event.detail > 1 && event.target.closest('[data-acts]'))) {
    event.preventDefault();
    event.stopPropagation();
  }
}
