-- Reads an entry, or reserves its place. Any change to the key removes the reservation.
-- KEYS: stream, generations, entry
-- ARGV: last read, last sent, cache, a fresh token
-- Returns the entry or reservation and its milliseconds left, nothing if Redis takes no
-- reservation, or OUT_OF_STEP.

-- A generation and a stamp, and the largest body that Larder writes.
local HEADER = 32
local LARGEST = HEADER + 4 * 1024 * 1024

local cache, token = ARGV[3], ARGV[4]
local generation = redis.call('HGET', KEYS[2], cache)
-- What Larder cannot have written is overwritten like an entry of an old generation.
local entry = redis.pcall('GET', KEYS[3])
if type(entry) ~= 'string' or #entry < HEADER or #entry > LARGEST
    or string.sub(entry, 1, 16) ~= generation then
  entry = false
end
if entry and #entry > HEADER then
  return rolledBack() and OUT_OF_STEP or {entry, redis.call('PTTL', KEYS[3])}
end

entry = entry or (generation or token) .. token
if redis.pcall('SET', KEYS[3], entry, 'PX', 60000).err then
  return {}
end
if not generation then
  redis.call('HSET', KEYS[2], cache, token)
  renew(KEYS[2])
end
return {entry, 0}
