-- Finds the server's binary.

local M = {}

local repository = vim.fn.fnamemodify(debug.getinfo(1, "S").source:sub(2), ":p:h:h:h:h:h")

--- The one that the option `path` names; or else the one on the PATH, or the plugin's own build.
---@param path string|nil
---@return string|nil binary, string|nil what to do if there is none
function M.find(path)
  local candidates = path and { (path:gsub("^~", vim.loop.os_homedir)) }
    or { "darn", repository .. "/target/release/darn" }
  for _, candidate in ipairs(candidates) do
    if vim.fn.executable(candidate) == 1 then
      return vim.fn.exepath(candidate)
    end
  end
  if path then
    return nil, ("the option `path` is %q, which is not a program. Correct it, or leave it out."):format(path)
  end
  return nil, ("found no binary. Run `cargo build --release` in %s, or set the option `path`."):format(repository)
end

return M
