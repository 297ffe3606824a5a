-- Stores loaded values, each if its place is still as its lookup left it and none of its tags has
-- been evicted since. Announces nothing.
-- KEYS: recent evictions, generations, then for each value: its entry, its lock
-- ARGV: cache, then for each value: the header and the count of tag evictions that its lookup saw,
--       stamp and body, TTL in milliseconds, what the load put into the lock or ''
-- Returns for each value 1 if another is there, else 0.

local cache = openCache(ARGV[1])

local function mayBeEvicted(tags, seen)
  if not tags or tags == '' or seen == evictions() then
    return false
  end
  local notedSince = numberIn(KEYS[1], 'since')
  if not notedSince or notedSince > seen or seen > evictions() then
    return true
  end
  for tag in string.gmatch(tags, '%S+') do
    if (numberIn(KEYS[1], fieldOfTag(tag)) or 0) > seen then
      return true
    end
  end
  return false
end

local freed = {}

local function fill(entry, lock, header, seen, value, millis, own)
  local start = redis.call('GETRANGE', entry, 0, HEADER)
  if not isOfGeneration(cache, start) then
    return 0
  elseif string.sub(start, 1, HEADER) ~= header then
    return #start > HEADER and 1 or 0
  end
  local held = own ~= '' and redis.pcall('GET', lock)
  if held == own then
    freed[#freed + 1] = lock
  elseif type(held) == 'string' and string.sub(held, 1, HEADER) == header then
    -- The lock has passed to a later load, whose newer value this one must not shut out.
    return 0
  end
  if not mayBeEvicted(tagsOf(value), tonumber(seen)) then
    -- If Redis is full the value just stays local.
    store(cache, entry, value, millis, tonumber(seen))
  end
  return 0
end

local beaten = {}
for i = 1, (#KEYS - 2) / 2 do
  beaten[i] = fill(KEYS[2 * i + 1], KEYS[2 * i + 2], unpack(ARGV, 5 * i - 3, 5 * i + 1))
end
-- These come last, because Redis checks its memory for no write after a script's first.
for _, lock in ipairs(freed) do
  redis.call('DEL', lock)
end
return beaten
