-- Uses the plugin as a person would. From editors/neovim, with `darn` and `luac5.4` on the PATH:
--
--     nvim --headless --clean -n -c 'luafile test/run.lua'

local plugin = vim.fn.getcwd()
local project = vim.fn.tempname()
local notices = {}
vim.notify = function(message)
  table.insert(notices, message)
end

local function write(name, text)
  local file = assert(io.open(project .. "/" .. name, "wb"))
  file:write(text)
  file:close()
end

local function open(name, text)
  write(name, text)
  vim.cmd("edit! " .. project .. "/" .. name)
end

local function expect(actual, expected)
  assert(vim.deep_equal(actual, expected), vim.inspect({ expected = expected, actual = actual }))
end

local function expect_saved(expected)
  vim.cmd("silent write")
  local file = assert(io.open(vim.api.nvim_buf_get_name(0), "rb"))
  expect(file:read("*a"), expected)
  file:close()
end

local function await(what, holds)
  assert(vim.wait(20000, holds, 10), "gave up waiting for " .. what)
end

local function await_diagnostics(count)
  await(count .. " diagnostics", function()
    return #vim.diagnostic.get(0) == count
  end)
  return vim.diagnostic.get(0)
end

local function take_quick_fix(diagnostic)
  vim.ui.select = function(items, _, choose)
    choose(items[1], 1)
  end
  vim.api.nvim_win_set_cursor(0, { diagnostic.lnum + 1, diagnostic.col })
  vim.lsp.buf.code_action()
  await_diagnostics(0)
end

local function health()
  vim.cmd("silent checkhealth darn")
  local text = table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, false), "\n")
  vim.cmd("bwipeout!")
  return text
end

local tests = {}
local function test(name, run)
  table.insert(tests, { name = name, run = run })
end

test("a missing end is shown and mended, and luac takes the file", function()
  open("block.lua", "local function f(x)\r\n  if x then\r\n    print(x)\r\n  return x\r\nend\r\n")
  take_quick_fix(await_diagnostics(1)[1])
  expect_saved("local function f(x)\r\n  if x then\r\n    print(x)\r\n  end\r\n  return x\r\nend\r\n")
  vim.fn.system({ "luac5.4", "-p", vim.api.nvim_buf_get_name(0) })
  expect(vim.v.shell_error, 0)
  expect(#require("darn.client").running(), 1)
end)

test("typing breaks a CRLF file after an emoji, and the quick fix mends it", function()
  local text = '[\r\n  ["é😀", true, false]\r\n]\r\n'
  open("emoji.json", text)
  await("the server", function()
    return require("darn.client").running(0)[1] ~= nil
  end)
  vim.cmd("normal! 2G$F,x")
  local diagnostic = await_diagnostics(1)[1]
  expect(diagnostic.lnum, 1)
  local marked = vim.fn.getline(2):sub(diagnostic.col + 1, diagnostic.end_col)
  assert(vim.tbl_contains({ "true", "e", "false" }, marked), marked)
  take_quick_fix(diagnostic)
  expect_saved(text)
end)

test("the status line can say how far the buffer is from valid", function()
  open("status.json", '[1 2,\n{"a" 3}]\n')
  await("the status", function()
    return require("darn").status() == "2 edits from valid"
  end)
  vim.api.nvim_buf_set_lines(0, 0, -1, true, { "[]" })
  await("no status", function()
    return require("darn").status() == ""
  end)
end)

test(":DarnFix mends the mistake on this line, and :DarnRepair the rest", function()
  open("three.json", '{\n  "a": [1 2],\n  "b": [3 4],\n  "c": [5 6]\n}\n')
  await_diagnostics(3)
  vim.cmd("3")
  vim.cmd("DarnFix")
  expect_saved('{\n  "a": [1 2],\n  "b": [3, 4],\n  "c": [5 6]\n}\n')
  vim.cmd("DarnRepair")
  expect_saved('{\n  "a": [1, 2],\n  "b": [3, 4],\n  "c": [5, 6]\n}\n')
  vim.cmd("DarnFix")
  expect(notices[#notices], "Darn found nothing to repair.")
end)

test(":DarnFix needs no squiggle, and shows a place that is out of view", function()
  require("darn").setup({ severity = "none" })
  open("long.json", "[\n" .. ("  1,\n"):rep(200) .. "  [true false]\n]\n")
  await("the server", function()
    return require("darn.client").running(0)[1] ~= nil
  end)
  vim.cmd("DarnFix")
  expect(vim.fn.getline("."), "  [true, false]")
  require("darn").setup()
end)

test("a new filetype or name takes effect", function()
  open("renamed.json", "[1,]\n")
  await_diagnostics(1)
  vim.cmd("set filetype=jinja")
  await_diagnostics(0)
  vim.cmd("set filetype=json")
  await_diagnostics(1)
  vim.cmd("silent file " .. project .. "/tsconfig.json")
  await_diagnostics(0)
  vim.cmd("normal! $x")
  await_diagnostics(1)
  vim.cmd("silent write")
end)

test("settings apply without a restart", function()
  open("settings.json", "[1 2]\n")
  await_diagnostics(1)
  require("darn").setup({ disable = { "json" } })
  await_diagnostics(0)
  require("darn").setup({ severity = "hint" })
  expect(await_diagnostics(1)[1].severity, vim.diagnostic.severity.HINT)
  require("darn").setup()
end)

test("a language from darn.toml is mended, and follows its grammar", function()
  local grammar = 'recipe = (("add" NUMBER | "stir") ";"%s)* ;\nNUMBER = /[0-9]+/ ;\n%%skip /\\s+/ ;\n'
  write("darn.toml", '[[language]]\nname = "recipe"\ngrammar = "recipe.darn"\nfiles = ["*.recipe"]\n')
  write("recipe.darn", grammar:format(""))
  open("soup.recipe", "add 2\r\nstir;\r\n")
  take_quick_fix(await_diagnostics(1)[1])
  expect_saved("add 2;\r\nstir;\r\n")
  vim.cmd("normal! gg$x")
  await_diagnostics(1)
  write("recipe.darn", grammar:format("?"))
  await_diagnostics(0)
  vim.cmd("silent write")
end)

test("a built-in language keeps Neovim's own completion, and one from darn.toml gets Darn's", function()
  local function names_completion()
    await_diagnostics(1)
    return require("darn.client").running(0)[1].server_capabilities.completionProvider ~= nil
  end
  open("own.css", "a { color red }\n")
  expect(names_completion(), false)
  expect(vim.bo.omnifunc, "csscomplete#CompleteCSS")
  open("stew.recipe", "add add 2\n")
  expect(names_completion(), true)
end)

test("the health check and the help page say what to do", function()
  assert(health():match('answers %-%-version with "darn '))
  require("darn").setup({ path = project .. "/nothing" })
  assert(notices[#notices]:match("not a program"), notices[#notices])
  assert(health():match("ERROR[^\n]*not a program"))
  vim.cmd("help :DarnFix")
  expect(vim.fn.expand("%:t"), "darn.txt")
end)

test("the manual's lines that do without the plugin work", function()
  vim.cmd("autocmd! darn")
  vim.cmd("only")
  local manual = table.concat(vim.fn.readfile(plugin .. "/../../docs/neovim.md"), "\n")
  local heading = vim.fn.has("nvim-0.11") == 1 and "On 0.11" or "On 0.7"
  assert(loadstring(manual:match(heading .. ".-```lua\n(.-)```")))()
  open("minimal.json", "[1 2]\n")
  take_quick_fix(await_diagnostics(1)[1])
  expect_saved("[1, 2]\n")
end)

vim.fn.mkdir(project)
vim.opt.runtimepath:append(plugin)
require("darn").setup()
local failed = 0
for _, case in ipairs(tests) do
  local passed, cause = xpcall(case.run, debug.traceback)
  io.stdout:write(passed and "ok: " or "FAILED: ", case.name, "\n", passed and "" or cause .. "\n")
  failed = failed + (passed and 0 or 1)
end
io.stdout:write(("neovim: %d passed, %d failed\n"):format(#tests - failed, failed))
vim.cmd(failed == 0 and "qall!" or "cquit")
