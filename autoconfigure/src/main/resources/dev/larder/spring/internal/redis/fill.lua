-- Stores a loaded value, if its place is still as the lookup left it. Announces nothing.
-- KEYS: generations, entry, and the lock if the load took it
-- ARGV: cache, the generation and stamp that the lookup saw, stamp and body, TTL in milliseconds,
--       and what the load put into the lock
-- Returns 1 if another value is there, else 0.

local generation = redis.call('HGET', KEYS[1], ARGV[1])
local start = redis.call('GETRANGE', KEYS[2], 0, 32)
if string.sub(start, 1, 16) ~= generation then
  return {0}
end
if string.sub(start, 1, 32) ~= ARGV[2] then
  return {#start > 32 and 1 or 0}
end
local held = KEYS[3] and redis.pcall('GET', KEYS[3])
if type(held) == 'string' and held ~= ARGV[5] and string.sub(held, 1, 32) == ARGV[2] then
  -- The lock has passed to a later load, whose newer value this one must not shut out.
  return {0}
end
-- If Redis is full the value just stays local.
redis.pcall('SET', KEYS[2], generation .. ARGV[3], 'PX', ARGV[4])
if held and held == ARGV[5] then
  redis.call('DEL', KEYS[3])
end
return {0}
