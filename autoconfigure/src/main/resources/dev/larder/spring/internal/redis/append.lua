-- Stands before the scripts that write to the stream, which is their KEYS[1].

local function newest()
  local last = redis.call('XREVRANGE', KEYS[1], '+', '-', 'COUNT', 1)[1]
  return last and last[1] or ''
end

-- Each message names the one before it, so a reader can tell that it has missed none.
local function append(prev, from, op, cache, entry, key)
  return redis.call('XADD', KEYS[1], 'MAXLEN', '~', 100000, '*',
    'prev', prev, 'from', from, 'op', op, 'cache', cache, 'entry', entry, 'key', key)
end

