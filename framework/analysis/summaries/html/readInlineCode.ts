import type { Site } from "../../../errors";
import { siteInDocument, type Document } from "./documentsOf";
import { attributeOf, isScript, startOf, textIn, type Element } from "./elements";

/** What a Content-Security-Policy has a say in. */
export interface InlineCode {
  readonly code: readonly Code[];
  /** The policies that its `<meta>` elements state. */
  readonly policies: readonly string[];
}

export interface Code {
  readonly site: Site;
  readonly language: "script" | "style";
  /** It is the text of an element, the value of an attribute, or a file at an address. */
  readonly form: "element" | "attribute" | "file";
  /** The name of its element or attribute. */
  readonly name: string;
  /** The code itself, or its address. */
  readonly text: string;
  readonly hasNonce: boolean;
}

export function readInlineCode(elements: readonly Element[], document: Document): InlineCode {
  const code: Code[] = [];
  for (const element of elements) {
    const { tagName } = element;
    const add = (language: Code["language"], form: Code["form"], name: string, text = ""): void => {
      if (text.trim() === "") return;
      const site = siteInDocument(document, startOf(element, name));
      const hasNonce = attributeOf(element, "nonce") !== undefined;
      code.push({ site, language, form, name, text, hasNonce });
    };
    const source = attributeOf(element, "src");
    if (isScript(element))
      add("script", source ? "file" : "element", tagName, source ?? textIn(element));
    if (tagName === "style") add("style", "element", tagName, textIn(element));
    if (tagName === "link" && attributeOf(element, "rel") === "stylesheet")
      add("style", "file", tagName, attributeOf(element, "href"));
    for (const { name, value } of element.attrs) {
      const isHandler = /^on[a-z]{3,}$/.test(name) && !tagName.includes("-");
      if (name === "style") add("style", "attribute", name, value);
      else if (
        isHandler ||
        (name === "href" && /^\s*javascript:(?!\s*(void\W*0\W*|;)?$)/i.test(value))
      )
        add("script", "attribute", name, value);
    }
  }
  const policies = elements
    .filter((one) => attributeOf(one, "http-equiv")?.toLowerCase() === "content-security-policy")
    .flatMap((one) => attributeOf(one, "content") ?? []);
  return { code, policies };
}
