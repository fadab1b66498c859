import type { Case } from "../cases";

export const cases: Record<string, Case> = {
  "a path that nothing takes": {
    view: '<a href="/gone">',
    finds: ["broken-link"],
    severity: "error",
  },
  "a language switcher that is made from the request's address": {
    run: 'request.saveVar("here", request.getUrl().replace(/^\\/(en|de)/, "")); request.saveVar("path", request.getPath()); return OK;',
    view: `<a href="/de<%= here %>"></a><a href="<%= here %>"></a><a href="<%= url(path, {}, { language: "de" }) %>"></a>`,
  },
  "a switcher to a language that the app lacks": {
    run: 'request.saveVar("path", request.getPath()); return OK;',
    view: `<a href="<%= url(path, {}, { language: "fr" }) %>"></a>`,
    finds: ["broken-link"],
  },
};
