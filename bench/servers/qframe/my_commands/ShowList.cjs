const { Command } = require("qframe");
const { tasks } = require("../../work.cjs");

exports.ShowList = class ShowList extends Command {
  doExecute(request) {
    request.saveVar("tasks", tasks);
    return Command.CMD_SUCCESS;
  }
};
