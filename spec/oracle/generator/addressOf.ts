import type { CommandDraft } from "./CommandDraft";

/** A command's address as a view writes it in an attribute. `id` is an expression. */
export function addressOf({ feature, name, path }: CommandDraft, id?: string): string {
  const key = () => feature.slip("a parameter under another name", "id", "key");
  const command = () => feature.typo("command in a link", name);
  const byUrl = () => `<%= url("${command()}"${id ? `, { ${key()}: ${id} }` : ""}) %>`;
  if (!path) {
    return feature.oneOf(byUrl, () => `/?cmd=${command()}${id ? `&amp;id=<%= ${id} %>` : ""}`);
  }
  const written = () =>
    feature.slip("a path that no route has", path, `/old${path}`, `${path}/more`);
  return feature.oneOf(
    byUrl,
    () => written().replace(":id", `<%= ${id} %>`),
    () => `<%= \`${written().replace(":id", `\${${id}}`)}\` %>`,
  );
}
