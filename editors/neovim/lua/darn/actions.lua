-- The commands that apply a fix without a menu.

local client = require("darn.client")

local M = {}

local TIMEOUT_MS = 10000
local LINE_END = 2 ^ 31 - 1

local function lines(first, last)
  return { start = { line = first, character = 0 }, ["end"] = { line = last, character = LINE_END } }
end

--- The errors on the cursor's line, which may be another server's.
local function errors_on(line)
  return vim.tbl_map(function(found)
    return { range = lines(found.lnum, found.end_lnum), message = found.message, source = found.source }
  end, vim.diagnostic.get(0, { lnum = line, severity = vim.diagnostic.severity.ERROR }))
end

--- Goes to an edit that is out of view. CTRL-O leads back.
local function show(edit)
  local edits = edit.documentChanges and edit.documentChanges[1].edits or select(2, next(edit.changes))
  local line = math.min(edits[1].range.start.line + 1, vim.fn.line("$"))
  if line < vim.fn.line("w0") or line > vim.fn.line("w$") then
    vim.cmd(("normal! %dGzvzz"):format(line))
  elseif vim.fn.foldclosed(line) ~= -1 then
    vim.cmd(line .. "foldopen!")
  end
end

--- Applies the first action of a kind at the cursor; failing that on its line; failing that anywhere.
local function apply_first(kind)
  local buffer = vim.api.nvim_get_current_buf()
  local darn = client.running(buffer)[1]
  if not darn then
    return vim.notify("Darn is not running in this buffer. See :checkhealth darn.", vim.log.levels.WARN)
  end
  local params = vim.lsp.util.make_range_params(0, darn.offset_encoding)
  local line, tick = params.range.start.line, vim.api.nvim_buf_get_changedtick(buffer)
  params.context = { diagnostics = errors_on(line), only = { kind } }
  for _, range in ipairs({ params.range, lines(line, line), lines(0, vim.fn.line("$")) }) do
    params.range = range
    local answer = client.call(darn, "request_sync", "textDocument/codeAction", params, TIMEOUT_MS, buffer)
    if not answer or answer.err or vim.api.nvim_buf_get_changedtick(buffer) ~= tick then
      return vim.notify("Darn gave no answer for this text. Try again.", vim.log.levels.WARN)
    end
    local action = (answer.result or {})[1]
    if action then
      vim.lsp.util.apply_workspace_edit(action.edit, darn.offset_encoding)
      show(action.edit)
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
