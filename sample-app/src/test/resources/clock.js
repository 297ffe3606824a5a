// Runs before a page's own script, and gives it a clock that moves only when a test says so.
(() => {
  const timers = new Map();
  let now = 0;
  let lastId = 0;
  performance.now = () => now;
  window.setTimeout = (action, delay) => {
    timers.set(++lastId, {action, delay, due: now + delay});
    return lastId;
  };
  window.clearTimeout = id => timers.delete(id);
  window.testClock = {
    hasTimerOf: delay => [...timers.values()].some(timer => timer.delay === delay),
    pass(millis) {
      now += millis;
      for (const [id, {action, due}] of [...timers].sort(([, a], [, b]) => a.due - b.due)) {
        if (due <= now && timers.delete(id)) {
          action();
        }
      }
    },
  };
})();
