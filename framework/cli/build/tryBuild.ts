// A program: loads and wires the build in a folder with plain Node, as `qframe start` would.
import { exit } from "../exit";
import { explain } from "../explain";
import { findApp } from "../findApp";
import { wireApp } from "../wireApp";

const root = process.argv[2]!;

wireApp(findApp(root)).then(
  () => exit(0),
  (error) => {
    process.stderr.write(`${explain(error, root)}\n`);
    exit(1);
  },
);
