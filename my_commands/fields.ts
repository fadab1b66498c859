import { z } from "zod";

/** What `varchar(255)` holds. It counts characters, where `length` counts an emoji twice. */
const maxCharacters = 255;
/** What MySQL's `text` holds. */
const maxBytes = 65_535;
/** Pasted text may be only a zero-width space, which would make a link that nobody can click. */
const visible = /[^\s\p{Default_Ignorable_Code_Point}]/u;

/** A line of text that fits a `varchar(255)`. It may be empty unless `missing` gives the error. */
export function line(missing?: string): z.ZodString {
  return z
    .string(missing)
    .overwrite((text) => text.replace(/\p{Cc}+/gu, " ").trim())
    .overwrite((text) => (visible.test(text) ? text : ""))
    .min(missing ? 1 : 0, missing)
    .refine((text) => [...text].length <= maxCharacters, {
      error: `Use at most ${maxCharacters} characters.`,
    });
}

/**
 * Lines that fit a `text` column. Browsers send each line break as CRLF. Blank lines at the top
 * stay, because an error gives the number of its line.
 */
export function code(missing = "Enter some text."): z.ZodString {
  return z
    .string(missing)
    .overwrite((text) => text.replace(/\r\n?/g, "\n").trimEnd())
    .refine((text) => Buffer.byteLength(text) <= maxBytes, {
      error: "This is too long. The limit is 65,535 bytes, or about 10,000 words.",
    });
}

/** The same without blank lines at the top. The first line with text keeps its indent. */
export function lines(): z.ZodString {
  return code().overwrite((text) => text.replace(/^\s*\n/, ""));
}

/** A form that is only a button. It is valid once it is posted, which a link cannot do. */
export const Confirmation = z.object({});
