-- Stands before each script that reads or writes entries. Their KEYS[2] is the generations.
--
-- A tag eviction lists no entries. Each tag has a hash that says, for each cache, since which count
-- of tag evictions the tag has been in use, and an entry says at which count it was current. It is
-- valid while all its tags have been in use since then. So deleting a tag's hash ends its entries,
-- whether an eviction does that or a Redis that is short of memory.

-- The length of a generation, and of that and a stamp.
local GENERATION, HEADER = 16, 32

-- Fields of the generations. No cache's name has a colon.
local COUNT, ALL_EVICTED, FIRST = ':evictions', ':all-evicted', ':first'

local function numberIn(hash, field)
  return tonumber(redis.pcall('HGET', hash, field))
end

-- A tag eviction gives a cache a stand-in for its generation, which starts with an x. That ends the
-- entries of release d95b9a6, which knows no tags. Later releases go on with the first generation.
local function isStandIn(generation)
  return string.sub(generation, 1, 1) == 'x'
end

local function openCache(name)
  local current = redis.call('HGET', KEYS[2], name)
  local first = current and isStandIn(current) and redis.call('HGET', KEYS[2], name .. FIRST)
  return {name = name, current = current, first = first or current}
end

local function startGeneration(cache, token)
  redis.call('HSET', KEYS[2], cache.name, token)
  cache.current, cache.first = token, token
end

-- Tells whether an entry or a header is from after the cache's last clear.
local function isOfGeneration(cache, entry)
  local generation = string.sub(entry, 1, GENERATION)
  return generation == cache.first or generation == cache.current
end

local counted
local function evictions()
  counted = counted or numberIn(KEYS[2], COUNT) or 0
  return counted
end

-- The caller cannot name these keys, since only an entry knows its tags. They are in its slot.
local function keyOfTag(tag)
  return string.sub(KEYS[2], 1, -1 - #'generations') .. 'tag:' .. redis.sha1hex(tag)
end

-- Tags share the 4,096 fields in which their last evictions are noted.
local function fieldOfTag(tag)
  return string.sub(redis.sha1hex(tag), 1, 3)
end

-- Returns the tags of a stamp and body, with a space before each, or nil if it has no tag line.
local function tagsOf(value)
  return string.match(value, '^t %S+([^\n]*)\n', GENERATION + 1)
end

-- Marks the tag as in use, for at least as long as an entry that is stored now.
local function useTag(cache, tag, count, millis)
  local key = keyOfTag(tag)
  local since = numberIn(key, cache.name)
  if not since or since > count then
    redis.pcall('HSET', key, cache.name, count)
  end
  if redis.call('PTTL', key) < tonumber(millis) and redis.pcall('PEXPIRE', key, millis) ~= 1 then
    -- Without the right to expire it, it would stay for good.
    redis.call('DEL', key)
  end
end

-- Stores a stamp and body, none of whose tags has been evicted since that count, or just now if
-- there is none. Returns false if Redis is full.
local function store(cache, key, value, millis, count)
  local tags = tagsOf(value)
  if tags then
    local letter = GENERATION + 1
    count = count or evictions()
    value = string.sub(value, 1, letter) .. ' ' .. count .. string.sub(value, letter + 1)
  end
  if redis.pcall('SET', key, cache.first .. value, 'PX', millis).err then
    return false
  end
  for tag in string.gmatch(tags or '', '%S+') do
    useTag(cache, tag, count, millis)
  end
  return true
end

