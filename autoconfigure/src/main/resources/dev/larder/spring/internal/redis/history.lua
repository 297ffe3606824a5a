-- Stands before each script that relies on the stream, which is its KEYS[1]. ARGV[1] is the last
-- message that the caller read and ARGV[2] the last that it sent, each as 'id sender' or as ''.

local OUT_OF_STEP = {-1}
local WEEK, HOUR = 604800000, 3600000

local function idOf(position)
  return string.match(position, '^%S*')
end

-- Two masters can give one id to different messages, so the sender is part of a position.
local function positionOf(message)
  return message[1] .. ' ' .. (message[2][4] or '')
end

-- Trimming takes the oldest messages first. So if another message stands at or before the place of
-- a known one, this server has lost it: it was restored from a backup, or was a replica that lagged.
local function lost(position)
  local found = position ~= ''
    and redis.call('XREVRANGE', KEYS[1], idOf(position), '-', 'COUNT', 1)[1]
  return found and positionOf(found) ~= position
end

local function rolledBack()
  return lost(ARGV[1]) or (ARGV[2] ~= ARGV[1] and lost(ARGV[2]))
end

-- Lets a key expire a week after its last user has gone. It writes once an hour, so that an idle
-- Redis has nothing to save. Returns false if the user's rights do not allow it.
local function renew(key)
  local left = redis.call('PTTL', key)
  return left == -2 or left > WEEK - HOUR or type(redis.pcall('PEXPIRE', key, WEEK)) == 'number'
end

