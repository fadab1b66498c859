-- Sends each cookie of a file in turn, so that no two requests in a row are one visitor's.
local requests, sent = {}, 0

function init(args)
  for cookie in io.lines(args[1]) do
    requests[#requests + 1] = wrk.format(nil, nil, { Host = wrk.headers.Host, Cookie = cookie })
  end
end

function request()
  sent = sent + 1
  return requests[sent % #requests + 1]
end
