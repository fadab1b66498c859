-- wrk takes a method and a body only from a script.
function init(args)
  wrk.method = args[1]
  wrk.body = args[2]
end
