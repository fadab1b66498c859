import { z } from "zod";

/** What `varchar(255)` holds. It counts characters, where `length` counts an emoji twice. */
const maxCharacters = 255;
/** What MySQL's `text` holds. */
const maxBytes = 65_535;
/** Pasted text may be only a zero-width space, which would make a link that nobody can click. */
const visible = /[^\s\p{Default_Ignorable_Code_Point}]/u;

/** A required line of text that fits a `varchar(255)`. `missing` is the error for an empty one. */
export function line(missing: string): z.ZodString {
  return z
    .string(missing)
    .overwrite((text) => text.replace(/\p{Cc}+/gu, " ").trim())
    .regex(visible, missing)
    .refine((text) => [...text].length <= maxCharacters, {
      error: `Use at most ${maxCharacters} characters.`,
    });
}

/** Lines of text that fit a `text` column. Browsers send each line break as CRLF. */
export function lines(missing = "Enter some text."): z.ZodString {
  return z
    .string(missing)
    .overwrite((text) => text.replace(/\r\n?/g, "\n").trim())
    .refine((text) => Buffer.byteLength(text) <= maxBytes, {
      error: "This is too long. The limit is 65,535 bytes, or about 10,000 words.",
    });
}

/** A form that is only a button. It is valid once it is posted, which a link cannot do. */
export const Confirmation = z.object({});
