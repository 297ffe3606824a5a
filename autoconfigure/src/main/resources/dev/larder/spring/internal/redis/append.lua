-- Stands before the scripts that write to the stream. Their KEYS[3] is a key that never exists.

local MAX_BYTES = 16 * 1024 * 1024

-- Tries a write that changes nothing. It fails the script if the server takes no writes, and
-- returns true if it is only out of memory. It must be the script's first write, because Redis
-- checks its memory for no later one.
local function isFull()
  local reply = redis.pcall('SET', KEYS[3], '', 'XX')
  local refusal = type(reply) == 'table' and reply.err
  if refusal and not string.find(refusal, 'OOM') then
    redis.call('SET', KEYS[3], '', 'XX')
  end
  -- A full Redis accepts a deletion, and after it the messages that carry evictions.
  redis.call('HDEL', KEYS[2], '')
  return refusal and true or false
end

-- Returns the newest message's id and sender, and the tally of the stream's size that it carries.
local function newest()
  local last = redis.call('XREVRANGE', KEYS[1], '+', '-', 'COUNT', 1)[1] or {'', {}}
  local fields = last[2]
  local head = {id = last[1], from = fields[4] or '', half = last[1], older = 0, newer = 0}
  if fields[15] == 'tally' then
    local half, older, newer = string.match(fields[16], '^(%d+%-%d+) (%d+) (%d+)$')
    if half then
      head.half, head.older, head.newer = half, tonumber(older), tonumber(newer)
    end
  end
  return head
end

-- Adds a message and moves the head to it. Each message names the one before it, so a reader can
-- tell that it has missed none.
--
-- Redis trims by count or id, never by size. So the tally says where the newer half of the stream
-- starts and how large both halves are. When the newer one is full, the older one is cut off.
local function append(head, from, op, cache, entry, key, tags)
  -- With allowances for the other fields and for the rounding of Redis's allocator.
  local size = math.ceil(1.25 * (#cache + #entry + #key + #(tags or ''))) + 140
  local by, exactness, limit = 'MAXLEN', '~', 100000
  if head.half == '' then
    head.half = '0-0'
  elseif head.newer + size > MAX_BYTES / 2 then
    by, exactness, limit = 'MINID', '=', head.half
    head.half, head.older, head.newer = head.id, head.newer, 0
  end
  head.newer = head.newer + size
  head.id = redis.call('XADD', KEYS[1], by, exactness, limit, '*',
    'prev', head.id, 'from', from, 'op', op, 'cache', cache, 'entry', entry, 'key', key,
    'after', head.from, 'tally', head.half .. ' ' .. head.older .. ' ' .. head.newer,
    unpack(tags and {'tags', tags} or {}))
  head.from = from
end

