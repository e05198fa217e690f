-- For wrk: each request adds a random edge, or removes one that it added a while ago.
-- Arguments: the number of vertices, and a seed. It prints what paths.lua prints.
local vertices, added, oldest, newest, count = 0, {}, 1, 0, 0
local KEPT = 200

function init(arguments)
  vertices = tonumber(arguments[1])
  math.randomseed(tonumber(arguments[2]))
end

function request()
  count = count + 1
  if count % 2 == 0 and newest - oldest > KEPT then
    local edge = added[oldest]
    added[oldest], oldest = nil, oldest + 1
    return wrk.format("POST", nil, nil, '{"remove":[' .. edge .. ']}')
  end
  local u = math.random(vertices) - 1
  newest = newest + 1
  added[newest] = string.format("[%d,%d]", u, (u + math.random(vertices - 1)) % vertices)
  return wrk.format("POST", nil, nil, '{"add":[' .. added[newest] .. ']}')
end

function done(summary, latency)
  local errors = summary.errors
  local failures = errors.status + errors.connect + errors.read + errors.write + errors.timeout
  io.write(string.format("%d %d %d %d\n", summary.requests, summary.duration, latency:percentile(99), failures))
end
