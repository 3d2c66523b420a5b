-- How far each buffer is from valid.

local M = {}

--- Handles `darn/status`.
function M.receive(_, status)
  local buffer = vim.fn.bufnr(vim.uri_to_fname(status.uri))
  if buffer ~= -1 then
    vim.b[buffer].darn_status = { distance = status.distance, lower_bound = status.lowerBound }
    vim.cmd("redrawstatus")
  end
end

--- Such as "2 edits from valid". It is empty for a valid buffer, and for one that Darn does not check.
---@param buffer integer|nil by default the current one
---@return string
function M.text(buffer)
  local status = vim.b[buffer or vim.api.nvim_get_current_buf()].darn_status
  if not status or status.distance == 0 then
    return ""
  end
  local least = status.lower_bound < status.distance and status.lower_bound .. " to " or ""
  return ("%s%d %s from valid"):format(least, status.distance, status.distance == 1 and "edit" or "edits")
end

return M
