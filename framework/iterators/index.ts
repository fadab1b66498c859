export { DataIterators, type DataIteratorsOptions } from "./DataIterators";
export type { DataIterator } from "./IteratorTable";
export { replaceKeywords, type KeywordHandler } from "./replaceKeywords";
