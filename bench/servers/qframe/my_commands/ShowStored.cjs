const { Command } = require("qframe");
const { bySummary } = require("../../work.cjs");
const { Tasks } = require("../Tasks.cjs");

exports.ShowStored = class ShowStored extends Command {
  async doExecute(request) {
    const tasks = await request.getService(Tasks).all();
    request.saveVar("tasks", tasks.sort(bySummary));
    return Command.CMD_SUCCESS;
  }
};
