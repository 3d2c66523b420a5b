-- Starts the server, and attaches it to buffers.

local binary = require("darn.binary")

local M = {}

--- What `setup` was last given.
M.options = nil

local FILETYPES =
  { "css", "darn", "dot", "graphql", "java", "json", "json5", "jsonc", "jsonl", "lua", "proto", "python", "toml" }

local has_lsp_config = vim.fn.has("nvim-0.11") == 1
local config
-- Client ids by binary and root. Before 0.11, Neovim does not list a client that is still starting.
local started = {}

--- Calls a client's method, which takes no `self` before Neovim 0.11.
function M.call(client, method, ...)
  if has_lsp_config then
    return client[method](client, ...)
  end
  return client[method](...)
end

--- Darn's running clients, or only those attached to a buffer.
function M.running(buffer)
  return vim.tbl_filter(function(client)
    return client.name == "darn"
      and not M.call(client, "is_stopped")
      and (not buffer or vim.lsp.buf_is_attached(buffer, client.id))
  end, (vim.lsp.get_clients or vim.lsp.get_active_clients)())
end

local function folder_above(buffer, name)
  local path = vim.api.nvim_buf_get_name(buffer)
  while path ~= vim.fn.fnamemodify(path, ":h") do
    path = vim.fn.fnamemodify(path, ":h")
    if vim.loop.fs_stat(path .. "/" .. name) then
      return path
    end
  end
end

local function may_know(buffer)
  local filetype, buftype = vim.bo[buffer].filetype, vim.bo[buffer].buftype
  -- Neovim cannot tell a server about a buffer that has no name.
  if vim.api.nvim_buf_get_name(buffer) == "" or (buftype ~= "" and buftype ~= "acwrite") then
    return false
  end
  return filetype == "" or vim.tbl_contains(FILETYPES, filetype) or folder_above(buffer, "darn.toml") ~= nil
end

local function report_crash(status, signal)
  if (status ~= 0 or (signal ~= 0 and signal ~= 15)) and vim.v.exiting == vim.NIL then
    vim.notify("Darn stopped. See :checkhealth darn, then :edit the file to restart it.", vim.log.levels.ERROR)
  end
end

function M.attach(buffer)
  if not (config and vim.api.nvim_buf_is_loaded(buffer) and may_know(buffer)) or M.running(buffer)[1] then
    return
  end
  local root = { root_dir = folder_above(buffer, "darn.toml") or folder_above(buffer, ".git") }
  if has_lsp_config then
    return vim.lsp.start(vim.tbl_extend("force", vim.lsp.config.darn, root), { bufnr = buffer })
  end
  local key = config.cmd[1] .. "\n" .. (root.root_dir or "")
  local client = started[key] and vim.lsp.get_client_by_id(started[key])
  if not client or M.call(client, "is_stopped") then
    started[key] = vim.lsp.start_client(vim.tbl_extend("force", config, root))
  end
  return started[key] and vim.lsp.buf_attach_client(buffer, started[key])
end

function M.configure(options)
  M.options = options
  local command, advice = binary.find(options.path)
  local settings = { darn = options }
  for _, client in ipairs(M.running()) do
    if client.config.cmd[1] == command then
      client.settings, client.config.settings = settings, settings
      M.call(client, "notify", "workspace/didChangeConfiguration", { settings = settings })
    else
      M.call(client, "stop")
    end
  end
  if not command then
    config = nil
    return vim.notify("Darn: " .. advice, vim.log.levels.ERROR)
  end

  config = {
    name = "darn",
    cmd = { command, "lsp" },
    init_options = settings,
    settings = settings,
    -- Neovim's debounce is for slow servers.
    flags = { debounce_text_changes = 0 },
    on_exit = vim.schedule_wrap(report_crash),
  }
  if has_lsp_config then
    -- Neovim 0.11 pulls diagnostics only after an edit, and so would miss a saved grammar's effect.
    config.capabilities = { textDocument = { diagnostic = vim.NIL } }
    -- Merging alone would keep a setting that is no longer given.
    vim.lsp.config("darn", { settings = false, init_options = false })
    vim.lsp.config("darn", config)
  end
end

return M
