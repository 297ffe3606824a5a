-- Ends the entries that have certain tags, and announces it, in one step. See entries.lua.
-- KEYS: stream, generations, probe, recent evictions
-- ARGV: last read, last sent, sender, a fresh token, then for each eviction: its caches or '' for
--       all, its tags or '*' for all. Both are lists with spaces between
-- Returns OUT_OF_STEP, or the last message's id and 1 or 0 for each of: Redis is out of memory, it
-- refuses to list the caches.

-- Longer than the reservation of a load that is to be checked against them.
local RECENT_MILLIS = 120000

local from, token, recent = ARGV[3], ARGV[4], KEYS[4]

local head = newest()
if head.id == '' or rolledBack() then
  return OUT_OF_STEP
end
local full = isFull()
local count = evictions() + 1
redis.call('HSET', KEYS[2], COUNT, count)
renew(KEYS[2])

-- A running load's tags are not known yet, so its fill checks them against the recent evictions.
-- Those say since when they are complete, and losing them only keeps such loads from being shared.
local function restartRecent(since)
  redis.call('DEL', recent)
  redis.call('HSET', recent, 'since', since)
end

local function evict(tag, caches)
  if tag == '*' then
    redis.call('HSET', KEYS[2], ALL_EVICTED, count)
    restartRecent(count)
    return
  end
  redis.call('HSET', recent, fieldOfTag(tag), count)
  if #caches == 0 then
    redis.call('DEL', keyOfTag(tag))
  else
    redis.pcall('HDEL', keyOfTag(tag), unpack(caches))
  end
end

-- With the count in it, a command that the client sends twice brings no earlier stand-in back.
local standIn = 'x' .. string.sub(redis.sha1hex(token .. count), 2, GENERATION)

-- Fields and values for the generations. A namespace can have thousands of caches.
local unwritten = {}

local function write()
  if #unwritten > 0 then
    redis.call('HSET', KEYS[2], unpack(unwritten))
    unwritten = {}
  end
end

local function set(field, value)
  unwritten[#unwritten + 1] = field
  unwritten[#unwritten + 1] = value
end

local function giveStandIn(name, generation)
  if generation and not isStandIn(generation) then
    set(name .. FIRST, generation)
  end
  if generation then
    set(name, standIn)
  end
  if #unwritten >= 2000 then
    write()
  end
end

-- Returns false if the user has no right to list the caches. All their entries go then.
local function giveAllStandIns()
  local fields = redis.pcall('HGETALL', KEYS[2])
  if fields.err then
    redis.call('DEL', KEYS[2])
    return false
  end
  for i = 1, #fields, 2 do
    if not string.find(fields[i], ':', 1, true) then
      giveStandIn(fields[i], fields[i + 1])
    end
  end
  return true
end

if count == 1 or not numberIn(recent, 'since') then
  restartRecent(count - 1)
end
local everywhere = false
for at = 5, #ARGV, 2 do
  local caches = {}
  for name in string.gmatch(ARGV[at], '%S+') do
    caches[#caches + 1] = name
    giveStandIn(name, redis.call('HGET', KEYS[2], name))
  end
  everywhere = everywhere or #caches == 0
  for tag in string.gmatch(ARGV[at + 1], '%S+') do
    evict(tag, caches)
  end
  -- Release d95b9a6 passes over the tags, and clears every cache.
  append(head, from, 'reset', ARGV[at], '', '', ARGV[at + 1])
end
write()
local unlisted = everywhere and not giveAllStandIns()
write()
redis.pcall('PEXPIRE', recent, RECENT_MILLIS)
return {head.id, full and 1 or 0, unlisted and 1 or 0}
