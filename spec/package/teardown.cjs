const { rmSync } = require("node:fs");

module.exports = () => rmSync(process.env.QFRAME_SPEC_FOLDER, { recursive: true, force: true });
