-- Reads entries, or reserves their places. Any change to a key removes its reservation.
-- KEYS: stream, generations, then the entries
-- ARGV: last read, last sent, cache, a fresh token or '' to reserve nothing, the cache's scheme of
-- tags or ''
-- Returns OUT_OF_STEP, or the count of tag evictions and then, for each of the first entries: the
-- entry or reservation, or '' if Redis takes none, and its milliseconds left.

-- The largest body that Larder writes, with room for the count in its tag line.
local LARGEST = HEADER + 4 * 1024 * 1024 + 20

-- Other clients wait while a script runs, so it stops after this much. A tag counts as TAG bytes.
local ENOUGH, TAG = 4 * 1024 * 1024, 512

local cache, token, scheme = openCache(ARGV[3]), ARGV[4], ARGV[5]
local tagged = scheme ~= ''
local allEvicted = tagged and numberIn(KEYS[2], ALL_EVICTED) or 0
local work = 0

local function outlivedEvictions(entry)
  local count, writers, tags = string.match(entry, '^t (%d+) (%S+)([^\n]*)\n', HEADER + 1)
  if not count then
    -- Its writer knew no tags, so it may have had any.
    return string.sub(entry, 1, GENERATION) == cache.current
  end
  count = tonumber(count)
  if writers ~= scheme and count ~= evictions() then
    -- It may lack a tag that this reader would have given it.
    return false
  end
  for tag in string.gmatch(tags, '%S+') do
    work = work + TAG
    local since = numberIn(keyOfTag(tag), cache.name)
    if not since or since > count or allEvicted > count then
      return false
    end
  end
  return true
end

-- What Larder cannot have written is overwritten like an entry of an old generation.
local function read(key)
  local entry = redis.pcall('GET', key)
  if type(entry) ~= 'string' then
    return false
  end
  work = work + #entry
  return #entry >= HEADER and #entry <= LARGEST and isOfGeneration(cache, entry)
    and (#entry == HEADER or not tagged or outlivedEvictions(entry)) and entry
end

local function reserve(key, reservation)
  if token == '' then
    return ''
  end
  reservation = reservation or (cache.first or token) .. token
  if redis.pcall('SET', key, reservation, 'PX', 60000).err then
    return ''
  end
  if not cache.current then
    startGeneration(cache, token)
    renew(KEYS[2])
  end
  return reservation
end

local reply, found = {tagged and evictions() or 0}, false
for i = 3, #KEYS do
  local entry = read(KEYS[i])
  local hit = entry and #entry > HEADER
  found = found or hit
  reply[#reply + 1] = hit and entry or reserve(KEYS[i], entry)
  reply[#reply + 1] = hit and redis.call('PTTL', KEYS[i]) or 0
  if work >= ENOUGH then
    break
  end
end
return found and rolledBack() and OUT_OF_STEP or reply
