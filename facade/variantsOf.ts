const { compare } = new Intl.Collator("en", { sensitivity: "base" });

/** The Latin, Greek and Cyrillic letters, each with those that differ only in case and accents. */
const families = new Map<string, string[]>();

const letters = [...range(0x41, 0x24f), ...range(0x370, 0x52f), ...range(0x1e00, 0x1eff)];
let family: string[] = [];
for (const letter of letters.filter((each) => /\p{L}/u.test(each)).sort(compare)) {
  if (compare(letter, family[0] ?? "") !== 0) family = [];
  family.push(letter);
  families.set(letter, family);
}

/** The characters that a search takes for this one, the plainest first: `é` gives E, e, È, É … */
export function variantsOf(character: string): string[] {
  const cases = new Set([character, character.toLowerCase(), character.toUpperCase()]);
  return families.get(character) ?? [...cases].filter((each) => [...each].length === 1);
}

function range(first: number, last: number): string[] {
  return Array.from({ length: last - first + 1 }, (_, i) => String.fromCodePoint(first + i));
}
