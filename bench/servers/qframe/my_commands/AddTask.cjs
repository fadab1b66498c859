const { Command } = require("qframe");
const { NewTask } = require("../../work.cjs");

exports.AddTask = class AddTask extends Command {
  async doExecute(request) {
    const form = await request.readForm(NewTask);
    if (!form.submitted) return Command.CMD_UNPROCESSED;
    return form.valid ? Command.CMD_SUCCESS : Command.CMD_ERROR;
  }
};
