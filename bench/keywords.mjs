// Shows that replaceKeywords takes linear time: the cost of a megabyte stays level as pages grow.
// Run `npm run prepare` first, since this loads the built package.
import { replaceKeywords } from "qframe/iterators";
import { summary } from "./harness/measure.mjs";

const MB = 1_000_000;
const sizes = [0.25, 1, 4];
const repeating = (unit) => (length) => "".padEnd(length, unit);
const pages = {
  "prose with keywords": repeating(`${"Some text. ".repeat(90)}{list=a}`),
  "CSS and JSON": repeating('p { margin: 0 } {"a":{"b":"c=d"}} '),
  "only {": repeating("{"),
  "unclosed {list=": repeating("{list="),
  "one unclosed value": (length) => "{list=".padEnd(length, "a="),
  "distinct keywords": (length) =>
    Array.from({ length: length / 20 }, (_, n) => `{list=${String(n).padStart(13, "0")}}`).join(""),
};

async function medianMs(page) {
  const times = [];
  for (let run = 0; run < 9; run++) {
    const start = performance.now();
    await replaceKeywords(page, { list: (name) => name });
    times.push(performance.now() - start);
  }
  return summary(times).median;
}

const table = {};
for (const [name, make] of Object.entries(pages)) {
  table[name] = {};
  for (const size of sizes) {
    const msPerMb = (await medianMs(make(size * MB))) / size;
    table[name][`ms/MB at ${size} MB`] = Number(msPerMb.toFixed(1));
  }
}
console.table(table);
