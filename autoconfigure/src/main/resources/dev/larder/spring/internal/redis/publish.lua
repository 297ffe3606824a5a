-- Applies one cache's changes to its entries and announces them, in one step.
-- KEYS: stream, generations, then each change's entry
-- ARGV: sender, cache, the last message that the sender has applied, a fresh token,
--       then for each change: op, entry text, key, stamp and body, TTL in milliseconds
-- Returns the last message's id.

local from, cache, since, token = ARGV[1], ARGV[2], ARGV[3], ARGV[4]

-- A put that was on its way while somebody else changed the key may be the older of the two.
-- Returns the entries of which that is true, or nil if it may be true of any.
local function contested()
  local limit = 1000
  local unseen = redis.call('XRANGE', KEYS[1], since, '+', 'COUNT', limit)
  if #unseen == 0 or #unseen == limit or unseen[1][1] ~= since then
    return nil
  end
  local entries = {}
  for i = 2, #unseen do
    local fields = unseen[i][2]
    local sender, op, name, entry = fields[4], fields[6], fields[8], fields[10]
    if op == 'reset' or not entry then
      return nil
    elseif sender ~= from and name == cache then
      if op == 'clear' then
        return nil
      end
      entries[entry] = true
    end
  end
  return entries
end

local disputed = since ~= '' and contested()
local head = newest()
for i = 3, #KEYS do
  local at = 5 * (i - 2)
  local op, entry, key = ARGV[at], ARGV[at + 1], ARGV[at + 2]
  -- Deleting comes first: Redis that is out of memory lets a script go on after that.
  if op == 'clear' then
    redis.call('HDEL', KEYS[2], cache)
  else
    redis.call('DEL', KEYS[i])
  end
  if op == 'put' and disputed and not disputed[entry] then
    redis.call('HSETNX', KEYS[2], cache, token)
    local generation = redis.call('HGET', KEYS[2], cache)
    redis.call('SET', KEYS[i], generation .. ARGV[at + 3], 'PX', ARGV[at + 4])
  elseif op == 'put' then
    op = 'evict'
  end
  head = append(head, from, op, cache, entry, key)
end
return {head}
