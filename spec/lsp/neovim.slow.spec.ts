import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Project, usePackage } from "../cli/project";
import { describeWithTools, tools } from "../support/tools";

const manual = readFileSync(join(__dirname, "../../docs/editors.md"), "utf8");

/** Types a mistake after an emoji, mends it by the quick fix, and renames a command from its route. */
const steps = `
local function wait(what, condition) assert(vim.wait(100000, condition, 50), "Gave up waiting for " .. what) end
local function lastLine() return vim.api.nvim_buf_get_lines(0, -2, -1, true)[1] end
local seen = {}

vim.fn.mkdir(vim.fn.stdpath("state"), "p")
vim.secure.trust({ action = "allow", path = vim.fn.getcwd() })
vim.cmd.edit("views/home.ejs")
wait("the server", function() return #vim.lsp.get_clients({ bufnr = 0 }) > 0 end)
vim.api.nvim_buf_set_lines(0, -1, -1, true, { "😀 <%= steps.lenght %>" })
local function errors() return vim.diagnostic.get(0, { severity = vim.diagnostic.severity.ERROR }) end
wait("a finding", function() return #errors() > 0 end)
local found = errors()[1]
seen.finding = found.code .. " " .. lastLine():sub(found.col + 1, found.end_col)

vim.api.nvim_win_set_cursor(0, { found.lnum + 1, found.col })
vim.lsp.buf.code_action({ apply = true, filter = function(action) return action.isPreferred end })
wait("the fix", function() return #errors() == 0 end)
seen.mended = lastLine()

vim.cmd.edit("application.ini")
wait("the server", function() return #vim.lsp.get_clients({ bufnr = 0 }) > 0 end)
vim.fn.search("= \\\\zsGreet")
vim.lsp.buf.rename("Welcome")
wait("the rename", function() return vim.uv.fs_stat("my_commands/Welcome.ts") ~= nil end)
vim.cmd.wall()
io.stdout:write(vim.json.encode(seen))
`;

describeWithTools("Neovim, with the manual's lines", () => {
  usePackage();

  test("shows a finding, mends it and renames a command", async () => {
    const project = await Project.starter();
    project.write({
      ".nvim/init.lua": /```lua\n([^]*?)```/.exec(manual)![1]!,
      ".nvim/steps.lua": steps,
    });
    const home = project.path(".nvim");
    const env = {
      XDG_CONFIG_HOME: home,
      XDG_STATE_HOME: home,
      XDG_DATA_HOME: home,
      XDG_CACHE_HOME: home,
    };
    const args = ["--headless", "-u", ".nvim/init.lua", "-l", ".nvim/steps.lua"];
    const ended = await project.spawn(`${tools}/conda/bin/nvim`, args, env).ended;
    expect(ended).toMatchObject({ code: 0, stderr: expect.any(String) });
    expect(JSON.parse(ended.stdout)).toEqual({
      finding: "view-type lenght",
      mended: "😀 <%= steps.length %>",
    });
    expect(await project.succeed("routes")).toMatch(/\/greet .* Welcome /);
  }, 300_000);
});
