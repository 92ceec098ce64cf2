-- Works on main.lin as a user would, and prints what it saw as JSON.
local seen = {}

local function diagnostics(wanted)
  assert(vim.wait(600000, function() return wanted(vim.diagnostic.get(0)) end, 20), "no diagnostics")
  return vim.tbl_map(function(d) return { d.lnum, d.col, d.message } end, vim.diagnostic.get(0))
end

local function ask(method, line, byte, params)
  vim.api.nvim_win_set_cursor(0, { line, byte })
  local make = params or vim.lsp.util.make_position_params
  local _, answer = next(vim.lsp.buf_request_sync(0, "textDocument/" .. method, make(), 600000))
  return answer.result
end

local function work()
  vim.cmd("edit main.lin")
  seen.opened = diagnostics(function(found) return #found == 3 end)
  seen.hover = ask("hover", 2, seen.opened[1][2]).contents.value
  seen.definition = ask("definition", 4, 5).uri
  local actions = ask("codeAction", 3, seen.opened[2][2], function()
    return vim.tbl_extend("force", vim.lsp.util.make_range_params(), { context = { diagnostics = {} } })
  end)
  vim.lsp.util.apply_workspace_edit(actions[1].edit, "utf-16")
  seen.filled = vim.fn.getline(3)
  vim.fn.setline(2, "")
  vim.cmd("split base.lin")
  vim.fn.setline(1, "def v = 5.*")
  vim.cmd("wincmd p")
  seen.edited = diagnostics(function(found) return #found == 1 and found[1].message == "= 5.*" end)
end

local ok, failure = pcall(work)
io.stdout:write(vim.fn.json_encode(ok and seen or { failure = failure }))
vim.cmd("qall!")
