--- Tries the package in a real Neovim. `.ci/editors` runs it from the repository's root, with `sctc` on the PATH.

local repository = vim.fn.getcwd()
local sample = repository .. "/editors/keywords.sct"
local models = vim.fn.glob(repository .. "/examples/*.sct", false, true)
assert(#models > 0, "there are no examples")
table.insert(models, sample)

local scratch = vim.fn.tempname()
vim.fn.mkdir(scratch, "p")

---@type table<string, fun()>
local tests = {}

---@param actual any
---@param expected any
local function same(actual, expected)
  assert(vim.deep_equal(actual, expected), ("got %s, expected %s"):format(vim.inspect(actual), vim.inspect(expected)))
end

---@param path string
---@param lines? string[] What to write to the file first.
local function edit(path, lines)
  if lines then
    vim.fn.writefile(lines, path)
  end
  vim.cmd("silent edit! " .. vim.fn.fnameescape(path))
end

---@return string[]
local function buffer()
  return vim.api.nvim_buf_get_lines(0, 0, -1, true)
end

---@param keys string
local function press(keys)
  vim.api.nvim_feedkeys(vim.api.nvim_replace_termcodes(keys, true, false, true), "xt", false)
end

--- The buffer as runs of text, each with its syntax group.
---@return { text: string, group: string }[]
local function tokens()
  local all = {}
  for number, line in ipairs(buffer()) do
    for column = 1, #line do
      local group = vim.fn.synIDattr(vim.fn.synID(number, column, 0), "name")
      if column == 1 or all[#all].group ~= group then
        table.insert(all, { text = "", group = group })
      end
      all[#all].text = all[#all].text .. line:sub(column, column)
    end
    table.insert(all, { text = "\n", group = "" })
  end
  return all
end

--- Whether sctc accepts the tokens without their comments, and with the chosen ones in backticks.
---@param all { text: string, group: string }[]
---@param is_chosen fun(token: table): boolean
---@return boolean accepted
---@return string messages
local function accepts(all, is_chosen)
  local text = vim.tbl_map(function(token)
    return token.group == "sctComment" and "" or is_chosen(token) and "`" .. token.text .. "`" or token.text
  end, all)
  local messages = vim.fn.system({ "sctc", "check", "-" }, table.concat(text))
  return vim.v.shell_error == 0, messages
end

-- Backticks make a word a name. So they leave a model valid around any name, and break it around any keyword.
tests["the compiler agrees on names, keywords and comments"] = function()
  local names = { sctName = true, sctComponent = true, sctFunction = true, sctType = true }
  local keywords = { sctKeyword = true, sctInfix = true, sctDeclaration = true, sctStructure = true, sctBoolean = true }
  for _, path in ipairs(models) do
    edit(path)
    vim.cmd("lcd %:p:h")
    local all = tokens()
    assert(accepts(all, function(token)
      return names[token.group] and token.text:sub(1, 1) ~= "`"
    end))
    for _, word in ipairs(all) do
      assert(word.group ~= "" or not word.text:match("%w"), ("%s: `%s` has no group"):format(path, word.text))
      local is_name = keywords[word.group] and accepts(all, function(token)
        return token == word
      end)
      assert(not is_name, ("%s: one `%s` is a name"):format(path, word.text))
    end
  end
end

tests["indentation is that of sctc fmt"] = function()
  local enum = scratch .. "/enum.sct"
  local long = "enum E { " .. ("value, "):rep(40) .. "} const N = 1;"
  vim.fn.writefile(vim.fn.systemlist({ "sctc", "fmt", "-" }, long), enum)
  for _, path in ipairs({ enum, unpack(models) }) do
    edit(path)
    local formatted = buffer()
    for number, line in ipairs(formatted) do
      -- The inside of a comment keeps the indentation that it has.
      if vim.fn.SctIndent(number) >= 0 then
        vim.fn.setline(number, vim.trim(line))
      end
    end
    vim.cmd("silent normal! gg=G")
    same(buffer(), formatted)
  end
end

tests["lines are indented while they are typed"] = function()
  edit(scratch .. "/typed.sct")
  press("iplant P {<CR>on go<CR>if true;<CR>marked true;<CR>}<Esc>")
  same(buffer(), { "plant P {", "  on go", "      if true;", "  marked true;", "}" })
end

tests[":make goes to the error, and builds"] = function()
  edit(scratch .. "/my model.sct", { "controllable é;", "  plant P { on é, gö; }" })
  vim.cmd("lcd %:p:h | silent make")
  local first = vim.fn.getqflist()[1]
  same({ first.bufnr, first.type:lower() }, { vim.fn.bufnr(), "e" })
  same(vim.fn.getline("."):sub(vim.fn.col(".")), "gö; }")
  vim.fn.setline(2, "plant P { on é; }")
  vim.cmd("silent write | silent make -o sup.c")
  same(vim.fn.filereadable("sup.h"), 1)
end

tests["the language server checks, finds, renames, formats and synthesises"] = function()
  ---@param expected table[] The line, byte column and code of each diagnostic.
  local function shows(expected)
    local function shown()
      return vim.tbl_map(function(found)
        return { found.lnum, found.col, found.code }
      end, vim.diagnostic.get(0))
    end
    vim.wait(60000, function()
      return vim.deep_equal(shown(), expected)
    end, 10)
    same(shown(), expected)
  end
  ---@param method string
  ---@param params table
  ---@return any
  local function ask(method, params)
    local _, response = next(assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 60000)))
    return assert(response.result, vim.inspect(response))
  end
  ---@return table
  local function here()
    return vim.lsp.util.make_position_params(0, "utf-16")
  end

  require("sctc").setup({ settings = { timeoutSeconds = 60 } })
  vim.fn.writefile({ "uncontrollable go;" }, scratch .. "/évents [1].sct")
  local lines = { 'import "évents [1].sct";', "plant P { /* 😀 */ on og; }", "spec S { go needs false; }" }
  edit(scratch .. "/served.sct", lines)
  shows({ { 1, 24, "unknown-name" } })
  press("2G0fofoxp")
  shows({})
  same(vim.uri_to_fname(ask("definition", here())[1].uri), scratch .. "/évents [1].sct")
  vim.lsp.util.apply_workspace_edit(ask("rename", vim.tbl_extend("error", here(), { newName = "run" })), "utf-16")
  same(buffer()[2], "plant P { /* 😀 */ on run; }")
  same(vim.fn.getbufline(vim.fn.bufadd(scratch .. "/évents [1].sct"), 1), { "uncontrollable run;" })
  vim.cmd("silent wall")
  shows({ { 2, 9, "no-supervisor" } })
  vim.lsp.util.apply_text_edits(ask("formatting", vim.lsp.util.make_formatting_params()), vim.fn.bufnr(), "utf-16")
  same(buffer(), vim.fn.systemlist({ "sctc", "fmt", "-" }, vim.fn.readfile(scratch .. "/served.sct")))
  vim.api.nvim_del_augroup_by_name("sctc")
end

local names, failed = vim.tbl_keys(tests), 0
table.sort(names)
for _, name in ipairs(names) do
  local passed, fault = xpcall(tests[name], debug.traceback)
  io.stdout:write(passed and ("ok     %s\n"):format(name) or ("FAILED %s\n%s\n"):format(name, fault))
  failed = failed + (passed and 0 or 1)
  vim.cmd("silent! %bwipeout!")
end
io.stdout:write(("neovim: %d passed, %d failed\n"):format(#names - failed, failed))
vim.cmd(failed == 0 and "qall!" or "cquit")
