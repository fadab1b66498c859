const { mkdtempSync, realpathSync } = require("node:fs");
const { tmpdir } = require("node:os");
const { join } = require("node:path");

/** A folder for the whole run, so that its specs can share one install of the package. */
module.exports = () => {
  process.env.QFRAME_SPEC_FOLDER = realpathSync(mkdtempSync(join(tmpdir(), "qframe-specs-")));
};
