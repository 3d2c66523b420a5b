-- The commands that apply a fix without a menu.

local client = require("darn.client")

local M = {}

local TIMEOUT_MS = 10000
local LINE_END = 2 ^ 31 - 1

local function lines(first, last)
  return { start = { line = first, character = 0 }, ["end"] = { line = last, character = LINE_END } }
end

--- Applies the first action of a kind at the cursor; failing that on its line; failing that anywhere.
local function apply_first(kind)
  local buffer = vim.api.nvim_get_current_buf()
  local darn = client.running(buffer)[1]
  if not darn then
    return vim.notify("Darn is not running in this buffer. See :checkhealth darn.", vim.log.levels.WARN)
  end
  local params = vim.lsp.util.make_range_params(0, darn.offset_encoding)
  params.context = { diagnostics = {}, only = { kind } }
  local line, tick = params.range.start.line, vim.api.nvim_buf_get_changedtick(buffer)
  for _, range in ipairs({ params.range, lines(line, line), lines(0, vim.fn.line("$")) }) do
    params.range = range
    local answer = client.call(darn, "request_sync", "textDocument/codeAction", params, TIMEOUT_MS, buffer)
    if not answer or answer.err or vim.api.nvim_buf_get_changedtick(buffer) ~= tick then
      return vim.notify("Darn gave no answer for this text. Try again.", vim.log.levels.WARN)
    end
    local action = (answer.result or {})[1]
    if action then
      vim.lsp.util.apply_workspace_edit(action.edit, darn.offset_encoding)
      return vim.notify("Darn: " .. action.title)
    end
  end
  vim.notify("Darn found nothing to repair.")
end

function M.fix()
  apply_first("quickfix")
end

function M.repair()
  apply_first("source.repair.darn")
end

return M
