-- The build step for lazy.nvim, which would kill a plain shell command after two minutes.

local repository = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h:h:h")
local lines, status = {}, nil
vim.fn.jobstart({ "cargo", "build", "--release", "--locked", "--target-dir", "target" }, {
  cwd = repository,
  on_stderr = function(_, more)
    vim.list_extend(lines, more)
  end,
  on_exit = function(_, code)
    status = code
  end,
})
while not status do
  require("lazy.async").sleep(200)
  local news = vim.trim(table.concat(lines, "\n"))
  lines = {}
  if news ~= "" then
    coroutine.yield(news)
  end
end
assert(status == 0, "cargo could not build Darn")
