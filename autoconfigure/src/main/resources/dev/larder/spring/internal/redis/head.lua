-- Finds the end of the stream, and notices a Redis that has gone back in time.
-- KEYS: stream, generations
-- ARGV: sender, the newest message that the sender knows of (or '')
-- Returns the newest message's id, and 1 if Redis had forgotten the known one.

local from, known = ARGV[1], ARGV[2]
local head = newest()
if head == '' then
  -- Redis that is out of memory lets a script go on if its first write frees some.
  redis.call('DEL', KEYS[2])
  head = append('', from, 'reset', '', '', '')
end

-- Trimming takes the oldest messages. If an older one outlasted the known one, this is a backup
-- or a replica that lagged, and its entries may be ones that were evicted since.
local before = known ~= '' and redis.call('XREVRANGE', KEYS[1], known, '-', 'COUNT', 1)[1]
if before and before[1] ~= known then
  redis.call('DEL', KEYS[2])
  return {append(head, from, 'reset', '', '', ''), 1}
end
return {head, 0}
