-- :checkhealth darn

local binary = require("darn.binary")
local client = require("darn.client")

local M = {}

local health = vim.health or require("health")

local function report(kind, message)
  (health[kind] or health["report_" .. kind])(message)
end

function M.check()
  report("start", "Darn")
  if not client.options then
    report("error", 'require("darn").setup() has not been called')
  end
  local command, advice = binary.find((client.options or {}).path)
  if command then
    local version = vim.trim(vim.fn.system({ command, "--version" }))
    local works = vim.v.shell_error == 0 and version:match("^darn ")
    report(works and "ok" or "error", ("%s answers --version with %q"):format(command, version))
  else
    report("error", advice)
  end
  for _, running in ipairs(client.running()) do
    report("ok", "running in " .. (running.config.root_dir or "files outside any project"))
  end
  report("info", "the log is in " .. vim.lsp.get_log_path())
end

return M
