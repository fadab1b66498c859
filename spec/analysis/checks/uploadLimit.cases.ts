import type { Case } from "../cases";

const right = (field: string): Case => ({
  above:
    "const MiB = 1024 * 1024, limits = { video: 50 * MiB }; const photo = z.file().max(5 * 2 ** 20);",
  run: `await request.readForm(z.object({ title: z.string().max(90), upload: ${field} })); return OK;`,
});
const wrong = (field: string, says: string): Case => ({
  ...right(field),
  finds: ["upload-limit"],
  says,
});

export const cases: Record<string, Case> = {
  "files within the limits": right("z.array(photo).max(4)"),
  "a file without a bound": right("z.file()"),
  "a large file": wrong(
    "z.file().max(limits.video).optional()",
    "allows 50 MiB, but past limits.uploadBytes (20 MiB)",
  ),
  "a test of the size": wrong("z.file().refine((file) => file.size <= 30 * MiB)", "30 MiB"),
  "files that are too large together": wrong("photo.array().max(5)", "5 files of 5 MiB"),
  "too many files": wrong("z.array(z.file()).max(30)", "limits.uploadFiles (20)"),
};
