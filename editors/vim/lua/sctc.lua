--- Connects Neovim's language client to `sctc lsp`.

local M = {}

---@class sctc.Options
---@field cmd? string[] The server's command.
---@field settings? table The server's settings, such as `{ timeoutSeconds = 30 }`.
---@field on_attach? fun(client: table, buffer: integer) Called for each buffer, to set keys.

--- The project that a buffer belongs to: its repository, or else its folder.
---@param buffer integer
---@return string
local function root_of(buffer)
  local folder = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ":p:h")
  local above = folder
  while not (vim.uv or vim.loop).fs_stat(above .. "/.git") do
    local parent = vim.fn.fnamemodify(above, ":h")
    if parent == above then
      return folder
    end
    above = parent
  end
  return above
end

--- What `vim.lsp.start` does, for Neovim 0.7, which lacks it.
---@param config table
local function start(config)
  vim.bo.omnifunc, vim.bo.tagfunc = "v:lua.vim.lsp.omnifunc", "v:lua.vim.lsp.tagfunc"
  for _, client in pairs(vim.lsp.get_active_clients()) do
    if client.name == config.name and client.config.root_dir == config.root_dir then
      return vim.lsp.buf_attach_client(0, client.id)
    end
  end
  return vim.lsp.buf_attach_client(0, vim.lsp.start_client(config))
end

--- From now on, attaches each `.sct` buffer to its project's server.
---@param options? sctc.Options
function M.setup(options)
  options = options or {}
  local cmd = options.cmd or { "sctc", "lsp" }
  vim.api.nvim_create_autocmd("FileType", {
    group = vim.api.nvim_create_augroup("sctc", {}),
    pattern = "sct",
    callback = function(event)
      if vim.fn.executable(cmd[1]) == 0 then
        vim.notify_once(("sctc: cannot run `%s`; install it, or set `cmd`"):format(cmd[1]), vim.log.levels.WARN)
        return
      end
      local attach = vim.lsp.start or start
      attach({
        name = "sctc",
        cmd = cmd,
        root_dir = root_of(event.buf),
        init_options = options.settings,
        on_attach = options.on_attach,
      })
    end,
  })
end

return M
