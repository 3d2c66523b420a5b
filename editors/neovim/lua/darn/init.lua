-- Darn for Neovim. See :help darn.

local actions = require("darn.actions")
local client = require("darn.client")

local M = {}

M.status = require("darn.status").text

--- Starts Darn in the buffers that it may know. Call it again to change the settings.
---@param options table|nil `path`, and the server's settings
function M.setup(options)
  client.configure(vim.tbl_extend("force", { delay = 400 }, options or {}))

  local group = vim.api.nvim_create_augroup("darn", { clear = true })
  vim.api.nvim_create_autocmd({ "BufReadPost", "BufNewFile" }, {
    group = group,
    pattern = "*.darn",
    command = "setlocal filetype=darn commentstring=#\\ %s",
  })
  -- A language from darn.toml often has no filetype, so FileType alone is not enough.
  vim.api.nvim_create_autocmd({ "FileType", "BufReadPost", "BufNewFile", "BufFilePost", "BufWritePost" }, {
    group = group,
    callback = function(event)
      -- Later, when the filetype is known.
      vim.schedule(function()
        client.attach(event.buf)
      end)
    end,
  })
  vim.schedule(function()
    vim.tbl_map(client.attach, vim.api.nvim_list_bufs())
  end)

  vim.api.nvim_create_user_command("DarnFix", actions.fix, { desc = "Apply Darn's first fix" })
  vim.api.nvim_create_user_command("DarnRepair", actions.repair, { desc = "Repair the whole file" })
end

return M
