import { Parser, type DefaultTreeAdapterMap, type Token } from "parse5";
import type { DefaultTreeAdapterTypes as Tree } from "parse5";
import { startOf, type Element } from "./elements";

/** A start or end tag, as its author wrote it. */
export interface Tag {
  readonly name: string;
  readonly offset: number;
  readonly isEnd: boolean;
  readonly closesItself: boolean;
}

/** What a text spells out, and what a browser builds of it. */
export interface Parsed {
  /** In the order of the text, without those that the browser adds. */
  readonly elements: readonly Element[];
  readonly tags: readonly Tag[];
  /** Whether it is a page of its own, as against a part that goes into one. */
  readonly isWhole: boolean;
  /** The offsets at which an attribute ends that its tag has already. */
  readonly repeatedAttributes: readonly number[];
}

/** The tree keeps no trace of a tag that the browser ignores, so the tags are noted as they come. */
class TagNotingParser extends Parser<DefaultTreeAdapterMap> {
  /** By offset, because the parser may handle a tag twice. */
  readonly tags = new Map<number, Tag>();

  override onStartTag(token: Token.TagToken): void {
    this.#note(token, false);
    super.onStartTag(token);
  }

  override onEndTag(token: Token.TagToken): void {
    this.#note(token, true);
    super.onEndTag(token);
  }

  #note({ tagName, location, selfClosing }: Token.TagToken, isEnd: boolean): void {
    const offset = location!.startOffset;
    this.tags.set(offset, {
      name: tagName.toLowerCase(),
      offset,
      isEnd,
      closesItself: selfClosing,
    });
  }
}

/** A part of a page is read as in a `<template>`, where a lone table row is at home too. */
export function parseDocument(text: string): Parsed {
  const repeatedAttributes: number[] = [];
  const options = {
    sourceCodeLocationInfo: true,
    scriptingEnabled: false,
    onParseError({ code, startOffset }: { code: string; startOffset: number }): void {
      if (code === "duplicate-attribute") repeatedAttributes.push(startOffset);
    },
  };
  const isWhole = /<(!doctype|html|head|body)[\s>]/i.test(text);
  const parser = isWhole
    ? new TagNotingParser(options)
    : (TagNotingParser.getFragmentParser<DefaultTreeAdapterMap>(null, options) as TagNotingParser);
  parser.tokenizer.write(text, true);

  const elements = new Map<number, Element>();
  for (const pending: Tree.ParentNode[] = [parser.document]; pending.length > 0;) {
    const node = pending.pop()!;
    // The browser repeats a formatting element that was left open. The first one is the author's.
    if ("tagName" in node && node.sourceCodeLocation && !elements.has(startOf(node)))
      elements.set(startOf(node), node);
    if ("content" in node) pending.push(node.content);
    for (const child of node.childNodes.toReversed())
      if ("childNodes" in child) pending.push(child);
  }
  return {
    elements: [...elements.values()].sort((a, b) => startOf(a) - startOf(b)),
    tags: [...parser.tags.values()],
    isWhole,
    repeatedAttributes,
  };
}
