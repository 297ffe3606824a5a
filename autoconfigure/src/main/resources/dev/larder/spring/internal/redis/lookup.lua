-- Reads an entry, or reserves its place. Any change to the key removes the reservation.
-- KEYS: generations, entry
-- ARGV: cache, a fresh token
-- Returns the entry or reservation and its milliseconds left, or nothing if Redis is full.

local generation = redis.call('HGET', KEYS[1], ARGV[1])
local entry = redis.call('GET', KEYS[2])
if entry and string.sub(entry, 1, 16) ~= generation then
  entry = false
end
if entry and #entry > 32 then
  return {entry, redis.call('PTTL', KEYS[2])}
end

entry = entry or (generation or ARGV[2]) .. ARGV[2]
if redis.pcall('SET', KEYS[2], entry, 'PX', 60000).err then
  return {}
end
if not generation then
  redis.call('HSET', KEYS[1], ARGV[1], ARGV[2])
end
return {entry, 0}
