-- Starts the server, and attaches it to buffers.

local binary = require("darn.binary")

local M = {}

--- What `setup` was last given.
M.options = nil

local FILETYPES = {
  "c",
  "css",
  "darn",
  "dot",
  "go",
  "graphql",
  "java",
  "javascript",
  "javascriptreact",
  "json",
  "json5",
  "jsonc",
  "jsonl",
  "lua",
  "proto",
  "python",
  "rust",
  "toml",
  "typescript",
  "typescriptreact",
  "xml",
  "svg",
  "xsd",
  "xslt",
  "yaml",
}
local FEATURES = { "completion", "folding", "selectionRanges", "semanticTokens" }

local has_lsp_config = vim.fn.has("nvim-0.11") == 1
local config
-- Client ids by binary, root and features. Before 0.11, Neovim does not list a client that is still starting.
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

--- Neovim gives up a buffer's own completion for any server that names the feature. So buffers that have something
--- to lose share a server that names only what the user has switched on.
local function takes_features(buffer)
  local filetype = vim.bo[buffer].filetype
  local has_own = vim.tbl_contains(FILETYPES, filetype) or vim.bo[buffer].omnifunc ~= ""
  return not has_own and folder_above(buffer, "darn.toml") ~= nil
end

local function without_automatic_features(options)
  options = vim.deepcopy(options)
  for _, feature in ipairs(FEATURES) do
    if options[feature] == nil or options[feature] == "auto" then
      options[feature] = "off"
    end
  end
  return options
end

local function identity(buffer)
  return { uri = vim.uri_from_bufnr(buffer), filetype = vim.bo[buffer].filetype }
end

--- Neovim tells a server a buffer's name and filetype only once.
local function reopen_if_changed(client, buffer)
  local old, new = vim.b[buffer].darn_opened_as, identity(buffer)
  if not old or vim.deep_equal(old, new) then
    return
  end
  vim.b[buffer].darn_opened_as, vim.b[buffer].darn_status = new, nil
  local line_end = ({ unix = "\n", dos = "\r\n", mac = "\r" })[vim.bo[buffer].fileformat]
  local text = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, true), line_end)
  M.call(client, "notify", "textDocument/didClose", { textDocument = { uri = old.uri } })
  M.call(client, "notify", "textDocument/didOpen", {
    textDocument = {
      uri = new.uri,
      languageId = new.filetype,
      version = vim.lsp.util.buf_versions[buffer] or 0,
      text = vim.bo[buffer].eol and text .. line_end or text,
    },
  })
end

local function report_crash(status, signal)
  if (status ~= 0 or (signal ~= 0 and signal ~= 15)) and vim.v.exiting == vim.NIL then
    vim.notify("Darn stopped. See :checkhealth darn, then :edit the file to restart it.", vim.log.levels.ERROR)
  end
end

function M.attach(buffer)
  if not (config and vim.api.nvim_buf_is_loaded(buffer)) then
    return
  elseif M.running(buffer)[1] then
    return reopen_if_changed(M.running(buffer)[1], buffer)
  elseif not may_know(buffer) then
    return
  end
  vim.b[buffer].darn_opened_as = identity(buffer)

  local own = { root_dir = folder_above(buffer, "darn.toml") or folder_above(buffer, ".git") }
  if not takes_features(buffer) then
    own.init_options = { darn = without_automatic_features(M.options) }
  end
  own.darn_key = table.concat({ config.cmd[1], own.root_dir or "", own.init_options and "" or "features" }, "\n")
  if has_lsp_config then
    local function reuse_client(client)
      return client.config.darn_key == own.darn_key and not client:is_stopped()
    end
    local whole = vim.tbl_extend("force", vim.lsp.config.darn, own)
    return vim.lsp.start(whole, { bufnr = buffer, reuse_client = reuse_client })
  end
  local key = own.darn_key
  local client = started[key] and vim.lsp.get_client_by_id(started[key])
  if not client or M.call(client, "is_stopped") then
    started[key] = vim.lsp.start_client(vim.tbl_extend("force", config, own))
  end
  return started[key] and vim.lsp.buf_attach_client(buffer, started[key])
end

function M.configure(options)
  -- Neovim learns of a server's features only as that starts.
  local changed_features = vim.tbl_filter(function(feature)
    return M.options and M.options[feature] ~= options[feature]
  end, FEATURES)
  M.options = options
  local command, advice = binary.find(options.path)
  local settings = { darn = options }
  for _, client in ipairs(M.running()) do
    if client.config.cmd[1] == command and #changed_features == 0 then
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
    capabilities = has_lsp_config and {} or vim.lsp.protocol.make_client_capabilities(),
    handlers = { ["darn/status"] = require("darn.status").receive },
  }
  config.capabilities.experimental = { darnStatus = true }
  if has_lsp_config then
    -- Neovim 0.11 pulls diagnostics only after an edit, and so would miss a saved grammar's effect.
    config.capabilities.textDocument = { diagnostic = vim.NIL }
    -- Merging alone would keep a setting that is no longer given.
    vim.lsp.config("darn", { settings = false, init_options = false })
    vim.lsp.config("darn", config)
  end
end

return M
