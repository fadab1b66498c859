import type { Case } from "../cases";

const mailer = "const mailer = { sendMail: (_: object) => {} };";
const sending = (name: string, text: string, use = "mailer.sendMail({ text })"): Case => ({
  above: mailer,
  run: `const text = request.render("Self/${name}", {}); ${use}; return OK;`,
  partials: { [name]: text },
});
const finds = ["relative-link"];

export const init = 'this.configure({ origin: "https://example.com" });';
export const needsAnAppOfItsOwn = true;

export const cases: Record<string, Case> = {
  "in plain text": { ...sending("note.txt", 'Open\n<%= url("Self") %>\n'), finds },
  "in HTML, in a folder of mails": {
    ...sending("mail/note", '<a href="<%= url("Self", {}, { absolute: false }) %>">Open</a>', ""),
    finds,
  },
  "an absolute one": sending("note.txt", 'Open <%= url("Self", {}, { absolute: true }) %>'),
  "after an origin": sending("note.txt", 'Open https://example.com<%= url("Self") %>'),
  "after a computed origin": sending("note.txt", 'Open <%= process.env.SITE %><%= url("Self") %>'),
  "in a part of a page": sending("row", '<a href="<%= url("Self") %>">Open</a>'),
  "in text that is not mailed": sending("robots.txt", 'Disallow: <%= url("Self") %>', ""),
};
