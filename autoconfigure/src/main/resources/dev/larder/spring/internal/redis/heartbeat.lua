-- Shows that this server takes writes, and finds the end of the stream. If the server has no stream
-- or has lost a known message, it drops all shared entries and tells every instance to clear.
-- KEYS: stream, generations, probe
-- ARGV: last read, last sent, sender
-- Returns the newest message's id and sender, the stream's size in bytes, and 1 or 0 for each of:
-- it had lost a known message, it is out of memory, it refuses to let the stream expire.

local full = isFull()
local head = newest()
local behind = rolledBack()
if behind or head.id == '' then
  redis.call('DEL', KEYS[2])
  append(head, ARGV[3], 'reset', '', '', '')
end

-- A full Redis with a volatile-* policy would evict a new stream the moment that it had a TTL.
local expires = full or (renew(KEYS[1]) and renew(KEYS[2]))
return {head.id, head.from, head.older + head.newer,
  behind and 1 or 0, full and 1 or 0, expires and 0 or 1}
