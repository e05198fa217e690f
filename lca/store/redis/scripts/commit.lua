-- Puts one state of a manifest in the place of another, if that one is still current.
-- KEYS: graphs, writes, bases, leases; the five of the new history; the queue of writers; two for each collection that
-- changes; counts to start; keys to drop.
-- ARGV: the plan, as JSON; the head; the rest of the manifest; (version, key, entry) for each entry;
-- (key, version, receipt, expires) for each receipt; (key, value) for each item.

local graphs, writes, bases, leases, log, log_keys, receipts, receipt_versions, expiring, queue = unpack(KEYS, 1, 10)
local plan, head, manifest = cjson.decode(ARGV[1]), ARGV[2], ARGV[3]
local first_counts = 11 + 2 * #plan.items
local first_dropped = first_counts + plan.new_views
local first_receipt = 4 + 3 * plan.entries
local first_item = first_receipt + 4 * plan.receipts

if made_already(writes, plan.id) then return 'done' end
local format, current = unpack(redis.call('HMGET', graphs, '#format', plan.head_field))
if format and not (tonumber(format) and tonumber(format) >= 1 and tonumber(format) <= plan.format) then
  return 'format'
end
-- Formats 1 and 2 kept the head inside the manifest.
if (first_line(current or redis.call('HGET', graphs, plan.name)) or '') ~= plan.stamp then return 'stale' end
for _, id in ipairs(plan.named) do
  if not leased(leases, id) then return 'lease' end
end
for id, listed in pairs(plan.staged) do
  if redis.call('HGET', bases, id) ~= listed then return 'lease' end
end
-- These fail if another program has put a different type under one of the names.
for _, hash in ipairs({log, receipts}) do redis.call('HLEN', hash) end
for _, set in ipairs({leases, log_keys, receipt_versions, expiring}) do redis.call('ZCARD', set) end
for i = 11, first_counts - 1, 2 do
  redis.call('HLEN', KEYS[i])
  redis.call('ZCARD', KEYS[i + 1])
end

-- Removing nothing counts as the first write, so that a full Redis lets the user make room.
if plan.frees then redis.call('ZREM', writes, plan.id) end
remember(writes, plan.id)

for i = first_dropped, #KEYS do redis.call('UNLINK', KEYS[i]) end
for _, id in ipairs(plan.dropped) do redis.call('ZADD', leases, 0, id) end
if head == '' then
  redis.call('HDEL', graphs, plan.name, plan.head_field)
  return 'done'
end

for _, id in ipairs(plan.named) do redis.call('ZREM', leases, id) end
for i = first_counts, first_dropped - 1 do
  redis.call('UNLINK', KEYS[i])
  redis.call('HSET', KEYS[i], 'max', 0)
end
for i = 4, first_receipt - 1, 3 do
  local version, key, entry = unpack(ARGV, i, i + 2)
  redis.call('HSET', log, version, entry)
  if key ~= '' then redis.call('ZADD', log_keys, version, key) end
end
for i = first_receipt, first_item - 1, 4 do
  local key, version, receipt, expires = unpack(ARGV, i, i + 3)
  redis.call('HSET', receipts, key, receipt)
  redis.call('ZADD', receipt_versions, version, key)
  if expires ~= '0' then redis.call('ZADD', expiring, expires, key) else redis.call('ZREM', expiring, key) end
end
for collection, count in ipairs(plan.items) do
  change_items(KEYS[9 + 2 * collection], KEYS[10 + 2 * collection], first_item, count)
  first_item = first_item + 2 * count
end

if plan.free_from <= plan.free_until then
  for version = plan.free_from, plan.free_until do redis.call('HDEL', log, string.format('%d', version)) end
  redis.call('ZREMRANGEBYSCORE', log_keys, '-inf', string.format('%d', plan.free_until))
end
local function free_receipts(set, highest)
  for _, key in ipairs(redis.call('ZRANGEBYSCORE', set, '-inf', highest, 'LIMIT', 0, plan.most_freed)) do
    redis.call('HDEL', receipts, key)
    redis.call('ZREM', receipt_versions, key)
    redis.call('ZREM', expiring, key)
  end
end
free_receipts(receipt_versions, plan.expired)
free_receipts(expiring, '(' .. plan.second)

redis.call('HSET', graphs, '#format', plan.format, plan.head_field, head)
if manifest ~= '' then redis.call('HSET', graphs, plan.name, manifest) end
-- Nothing may fail by now, not even for a queue of another type.
if plan.leaving ~= '' then redis.pcall('HDEL', queue, plan.leaving) end
return 'done'
