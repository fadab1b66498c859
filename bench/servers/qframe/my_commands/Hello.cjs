const { Command } = require("qframe");

exports.Hello = class Hello extends Command {
  doExecute(request) {
    request.saveVar("name", "world");
    return Command.CMD_SUCCESS;
  }
};
