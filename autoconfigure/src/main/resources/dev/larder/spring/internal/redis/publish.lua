-- Applies one cache's changes to its entries and announces them, in one step.
-- KEYS: stream, generations, probe, then each change's entry
-- ARGV: last read, last sent, sender, cache, a fresh token,
--       then for each change: op, entry text, key, stamp and body, TTL in milliseconds
-- Returns the last message's id and 1 if Redis is out of memory, or OUT_OF_STEP.

local read, sent, from, token = idOf(ARGV[1]), idOf(ARGV[2]), ARGV[3], ARGV[5]
local cache = openCache(ARGV[4])

-- Stands among the contested entries for all that have a tag line. No key's text is a star.
local TAGGED = '*'

-- A put that was on its way while somebody else changed the key may be the older of the two.
-- Returns the entries of which that is true, or nil if it may be true of any.
local function contested()
  local limit = 1000
  local unseen = redis.call('XRANGE', KEYS[1], read, '+', 'COUNT', limit)
  if #unseen == 0 or #unseen == limit or unseen[1][1] ~= read then
    return nil
  end
  local entries = {}
  -- The sender's own messages are harmless up to the last that it knew of. One after that means
  -- that the client has sent this command twice, and newer changes may have overtaken it.
  local known = false
  for i = #unseen, 2, -1 do
    known = known or unseen[i][1] == sent
    local fields = unseen[i][2]
    local sender, op, name, entry = fields[4], fields[6], fields[8], fields[10]
    local harmless = known and sender == from
    if fields[17] == 'tags' then
      entries[TAGGED] = entries[TAGGED] or not harmless
    elseif op == 'reset' or not entry then
      return nil
    elseif name == cache.name and not harmless then
      if op == 'clear' then
        return nil
      end
      entries[entry] = true
    end
  end
  return entries
end

local function hasPuts()
  for at = 6, #ARGV, 5 do
    if ARGV[at] == 'put' then
      return true
    end
  end
end

local function put(key, value, millis)
  if not cache.current then
    startGeneration(cache, token)
    renew(KEYS[2])
  end
  return store(cache, key, value, millis)
end

local head = newest()
if head.id == '' or rolledBack() then
  return OUT_OF_STEP
end
local full = isFull()
local disputed = not full and hasPuts() and contested()
for i = 4, #KEYS do
  local at = 5 * (i - 3) + 1
  local op, entry, key, value, millis = unpack(ARGV, at, at + 4)
  local safe = op == 'put' and disputed and not disputed[entry]
    and not (disputed[TAGGED] and tagsOf(value))
  if op == 'clear' then
    redis.call('HDEL', KEYS[2], cache.name, cache.name .. FIRST)
    cache = openCache(cache.name)
  elseif not (safe and put(KEYS[i], value, millis)) then
    op = 'evict'
    redis.call('DEL', KEYS[i])
  end
  append(head, from, op, cache.name, entry, key)
end
return {head.id, full and 1 or 0}
