import type { Site } from "../../../errors";
import type { ts } from "../../program/compiler";
import { isComputed, pieceAt, siteInDocument, withEllipses, type Document } from "./documentsOf";
import {
  attributeOf,
  computedAttribute,
  isScript,
  startOf,
  textIn,
  type Element,
} from "./elements";
import { isBound } from "./scripts";
import { branchesAround, isInEachTurn } from "./surroundings";

/** The ids of a document, and what refers to one. A computed part of an id is "…". */
export interface Ids {
  readonly ids: readonly Id[];
  readonly references: readonly Reference[];
  /** The names that only `href="#name"` leads to. */
  readonly anchors: readonly string[];
  /** It has HTML or attributes that are not known, and so may have any id. */
  readonly mayHaveOtherIds: boolean;
}

export interface Id {
  readonly site: Site;
  readonly id: string;
  /** It is in a `<template>`, and so in the page only if a script puts it there. */
  readonly isInert: boolean;
  /** A loop prints it in each turn, just as it is written. */
  readonly isRepeated: boolean;
  readonly branches: readonly ts.Node[];
}

export interface Reference {
  readonly site: Site;
  readonly attribute: string;
  readonly id: string;
}

const listsOfIds = new Set(
  "for form list headers popovertarget commandfor aria-labelledby aria-describedby aria-controls aria-errormessage".split(
    " ",
  ),
);
const selectors = /^(data-)?(hx-(target|include|indicator)|bs-target)$/;

export function readIds(elements: readonly Element[], document: Document): Ids {
  const holdsHtml = (element: Element): boolean =>
    !isScript(element) &&
    [...textIn(element).matchAll(/\uE000(\d+)/g)].some(([, index]) => {
      const piece = document.pieces[Number(index)]!;
      return piece.kind === "hole" && piece.raw;
    });
  return {
    ids: elements.flatMap((element) => idOf(element, document) ?? []),
    references: elements.flatMap((element) =>
      element.attrs.flatMap(({ name, value }) =>
        idsNamedBy(element, name, value.trim()).map((id) => ({
          site: siteInDocument(document, startOf(element, name)),
          attribute: name,
          id: withEllipses(id),
        })),
      ),
    ),
    anchors: elements.flatMap((one) => (one.tagName === "a" && attributeOf(one, "name")) || []),
    mayHaveOtherIds: elements.some(
      (element) =>
        holdsHtml(element) || isBound(element, "id") || printsAttributes(element, document),
    ),
  };
}

function printsAttributes(element: Element, { pieces }: Document): boolean {
  const piece = pieces[Number(/\d+/.exec(computedAttribute(element) ?? "")?.[0])];
  return piece?.kind === "hole" && piece.raw === true;
}

function idOf(element: Element, document: Document): Id | undefined {
  const id = attributeOf(element, "id");
  const location = element.sourceCodeLocation!.attrs?.id;
  if (!id || !location) return undefined;
  const piece = pieceAt(document, location.startOffset);
  const isWritten =
    piece === pieceAt(document, location.endOffset - 1) && "offset" in piece && !isComputed(id);
  let root: Element["parentNode"] = element;
  while (root && "parentNode" in root) root = root.parentNode;
  return {
    site: siteInDocument(document, location.startOffset),
    id: withEllipses(id),
    isInert: root?.nodeName === "#document-fragment",
    isRepeated: isWritten && isInEachTurn(piece),
    branches: [...new Set([piece, pieceAt(document, location.endOffset - 2)])].flatMap(
      branchesAround,
    ),
  };
}

function idsNamedBy({ tagName }: Element, attribute: string, value: string): string[] {
  if (listsOfIds.has(attribute) && !tagName.includes("-")) {
    const isOne = tagName === "label" || attribute === "form";
    if (attribute === "for" && tagName !== "label" && tagName !== "output") return [];
    return (isOne ? [value] : value.split(/\s+/)).filter(Boolean);
  }
  const isLink = tagName === "a" && attribute === "href" && value !== "#top";
  const isSelector = isLink || selectors.test(attribute);
  return isSelector && /^#[a-z][\w\uE000\uE001-]*$/i.test(value) ? [value.slice(1)] : [];
}
