import type { StandardSchemaV1 } from "@standard-schema/spec";
import type { Entry } from "../../../framework/testing/Control";
import { Element } from "../../../framework/testing/Element";
import { Random } from "../Random";
import { actionsOf, type Action, type Field } from "./actionsOf";
import { Declarations } from "./Declarations";
import type { Failure } from "./Failure";
import { failuresOf } from "./failuresOf";
import type { Answer, Sending, Site } from "./Site";

/** A part of an app that is judged by itself, such as one command with its views. */
export interface Subject {
  /** The addresses of its commands, by name. A `:name` segment takes any value. */
  readonly entries: Readonly<Record<string, string>>;
  /** Its code. The texts in it are tried as parameters, and what it only declares is supplied. */
  readonly source: string;
  /** Addresses that sign visitors in or out. Each visit begins with one. */
  readonly signIns?: readonly string[];
  /** The variables that its `json()` targets name. */
  readonly json?: readonly string[];
  /** Properties that none of its values has. */
  readonly misspelt?: readonly string[];
}

const origin = "http://localhost";
/** How many links a visit follows one after another. */
const maxDepth = 3;

/** Visits a subject's pages with all manner of input, follows their links and sends their forms. */
export class Explorer {
  readonly #random = new Random(1);
  readonly #declarations: Declarations;
  readonly #words: string[];
  readonly #asked = new Map<string, Set<string>>();
  readonly #askedHeaders = new Set<string>();
  readonly #done = new Set<string>();
  readonly #failures = new Map<string, Failure & { action?: string }>();
  /** The links and forms that have worked at least once. */
  readonly #working = new Set<string>();
  #signIn = "";
  #visits = 0;
  /** How many pages a view or another target has made. */
  pages = 0;

  constructor(
    private readonly site: Site,
    private readonly subject: Subject,
  ) {
    this.#declarations = new Declarations(subject.source, this.#random);
    const compared = subject.source.matchAll(/(?:[=!]== |case |literal\(|enum\(\[)["'](\w+)["']/g);
    const keys = subject.source.matchAll(/[{,] (\w): /g);
    this.#words = [...new Set([...compared, ...keys].map(([, word]) => word!))];
  }

  /** A link or form that works with other data is not wrong as it is written. */
  get failures(): Failure[] {
    return [...this.#failures.values()].map(({ action, ...failure }) =>
      action && this.#working.has(action) ? { ...failure, doubtful: true } : failure,
    );
  }

  /** Whether another visit could go otherwise than those so far. */
  get hasVariety(): boolean {
    const asks = [...this.#asked.values()].some((names) => names.size > 0);
    return (
      asks || this.#askedHeaders.size > 0 || this.#declarations.choices > 0 || this.#readsMessage
    );
  }

  /** Requests each command once by GET and, on every third visit, by POST. */
  visit(): Promise<void> {
    return this.#declarations.during(async () => {
      const { entries, signIns } = this.subject;
      const random = this.#random;
      const turn = this.#visits++;
      this.#declarations.emptyLists = turn % 5 === 4;
      if (signIns) {
        this.#signIn = signIns[turn % signIns.length]!;
        await this.site.send({ method: "GET", url: new URL(this.#signIn, origin) });
      }
      this.site.message = this.#readsMessage ? random.pick(["", "", "1", "a&b", "edit"]) : "";
      for (const [command, address] of Object.entries(entries)) {
        const path = address.replace(/:\w+/g, () => random.pick(["1", "1", "2", "3", "9", "word"]));
        const url = new URL(path.replace(/\/?\*$/, "") || "/", origin);
        // Few, half or most of the parameters are sent, so that long chains of tests are reached.
        const share = random.pick([1, 2, 3]);
        for (const name of this.#asked.get(command) ?? []) {
          if (address.includes(`:${name}`) || random.below(4) >= share) continue;
          for (let n = random.onceIn(6) ? 2 : 1; n > 0; n--) {
            url.searchParams.append(name, this.#value());
          }
        }
        const headers = this.#someHeaders();
        await this.#open({ method: "GET", url, headers }, 0);
        if (turn % 3 === 1) await this.#open({ method: "POST", url, headers }, 0);
      }
    });
  }

  get #readsMessage(): boolean {
    return /\bmessage\b/.test(this.subject.source);
  }

  /** About half of the headers and cookies that the subject has asked for. */
  #someHeaders(): Record<string, string> {
    const chosen = [...this.#askedHeaders].filter(() => this.#random.onceIn(2));
    return Object.fromEntries(
      chosen.map((asked) => {
        const [header, cookie] = asked.split(":");
        if (header === "hx-request") return [header, "true"];
        return [header, cookie ? `${cookie}=${this.#value()}` : this.#value()];
      }),
    );
  }

  #value(): string {
    const plain = this.#words.length === 0 || this.#random.onceIn(2);
    return this.#random.pick(plain ? ["1", "1", "2", "7", "word"] : this.#words);
  }

  /** Sends one request, judges the answer, and goes on from it. */
  async #open(sending: Sending, depth: number): Promise<Answer> {
    const answer = await this.site.send(sending);
    const { page, command } = answer;
    if (!Object.hasOwn(this.subject.entries, command)) return answer;
    for (const header of answer.askedHeaders) this.#askedHeaders.add(header);
    const missed = answer.readsForm ? [] : (answer.issues ?? []).flatMap(lastKeyOf);
    const asked = [...(this.#asked.get(command) ?? []), ...answer.asked, ...missed];
    this.#asked.set(command, new Set(asked));

    const location = page.headers.get("location");
    // What a view prints may be lost, so that the page looks like an earlier one.
    const texts = [page.text, ...answer.views.map(({ printed }) => printed.length)];
    const content = [command, this.#signIn, answer.thrown?.message, location, ...texts].join();
    if (!this.#isNew(content + [...answer.absent].join() + this.#declarations.emptyLists)) {
      return answer;
    }
    const isHtml = page.view && page.headers.get("content-type")?.includes("text/html");
    const elements = isHtml ? Element.parse(page.text) : [];
    if (page.commands.length > 0 && !answer.thrown) this.pages++;
    for (const failure of failuresOf(answer, elements, this.subject)) this.#fail(failure, sending);
    if (depth === maxDepth) return answer;

    const base = elements.find((each) => each.tag === "base")?.get("href") ?? "";
    const actions: Action[] = location
      ? [{ kind: "redirect", label: "redirect", method: "GET", address: location, fields: [] }]
      : actionsOf(elements, this.#words);
    for (const action of actions) {
      const url = action.address
        ? URL.parse(action.address, new URL(base, sending.url).href)
        : null;
      if (action.address.startsWith("#") && action.kind !== "form") continue;
      if (action.address && url?.origin !== origin) continue;
      await this.#take(action, url ?? sending.url, { command, url: sending.url }, depth + 1);
    }
    return answer;
  }

  /** Follows a link, or sends a form until it is valid and then with each choice that it offers. */
  async #take(action: Action, url: URL, from: { command: string; url: URL }, depth: number) {
    const key = `${from.command} ${action.label}`;
    const shape = action.fields.map(({ name, options, offered }) => (offered ? options : name));
    if (!this.#isNew([key, this.#signIn, action.method, url, ...shape].join())) return;
    const chosen = new Map(action.fields.map((field) => [field, 0]));
    let sending!: Sending;
    const send = () => this.#open((sending = sendingOf(action, url, chosen)), depth);
    const fail = (failure: Failure, owner?: string) =>
      this.#fail({ ...failure, text: `${failure.text}, from ${key}` }, sending, owner);

    let answer = await send();
    for (let more = true; more && answer.issues?.length;) {
      const faulty = action.fields.filter((field) => objectsTo(answer.issues!, field, true));
      const open = faulty.filter((field) => chosen.get(field)! < field.options.length - 1);
      for (const field of open) chosen.set(field, chosen.get(field)! + 1);
      if ((more = open.length > 0)) answer = await send();
    }
    const failure = faultOf(action, url, from, answer);
    if (failure) return fail(failure, key);
    this.#working.add(key);

    for (const field of action.fields) {
      const valid = chosen.get(field)!;
      if (!field.offered) {
        const isBlank = field.options[valid]![0]?.[1] === "";
        if (isBlank) fail({ kind: "form", text: `the schema takes only a blank ${field.name}` });
        continue;
      }
      for (const index of field.options.keys()) {
        if (index === valid) continue;
        chosen.set(field, index);
        if (!objectsTo((await send()).issues ?? [], field, false)) continue;
        fail({
          kind: "form",
          text: `the schema refuses ${field.options[index]!.flat().join("=")}`,
        });
      }
      chosen.set(field, valid);
    }
  }

  #isNew(what: string): boolean {
    return !this.#done.has(what) && Boolean(this.#done.add(what));
  }

  #fail(failure: Failure, { method, url }: Sending, action?: string): void {
    const doubtful = failure.doubtful || this.#declarations.emptyLists;
    const key = [failure.kind, failure.text, doubtful].join();
    const text = `${method} ${url.pathname}${url.search}: ${failure.text}`;
    if (!this.#failures.has(key)) this.#failures.set(key, { ...failure, text, doubtful, action });
  }
}

function sendingOf(action: Action, target: URL, chosen: Map<Field, number>): Sending {
  const { method, headers } = action;
  const entries = [...chosen]
    .flatMap(([field, index]) => field.options[index]!)
    .map(([name, value]): Entry => {
      const asFile = typeof value === "string" || (action.multipart && method !== "GET");
      return [name, asFile ? value : value.name];
    });
  if (action.kind !== "form" || method !== "GET") {
    return { method, url: target, body: entries, headers };
  }
  const url = new URL(target);
  // A browser replaces the query of a GET form's address, and htmx adds to it.
  if (!headers) url.search = "";
  for (const [name, value] of entries) url.searchParams.append(name, String(value));
  return { method, url, headers };
}

/** An issue without a path is about the whole form. */
function objectsTo(issues: StandardSchemaV1.Issue[], field: Field, orWhole: boolean): boolean {
  const parts = field.name.split(/[[\]]+/);
  return issues.map(lastKeyOf).some(([key]) => (key === undefined ? orWhole : parts.includes(key)));
}

function lastKeyOf({ path = [] }: StandardSchemaV1.Issue): string[] {
  const keys = path.map((item) => (typeof item === "object" ? item.key : item));
  return keys.filter((key) => typeof key === "string").slice(-1);
}

/** What shows that a link or form did not do what it is there for. */
function faultOf(
  action: Action,
  target: URL,
  from: { command: string; url: URL },
  answer: Answer,
): Failure | undefined {
  const { page, issues, command } = answer;
  const sent = action.fields.flatMap(({ name }) => name || []);
  if (page.status === 405) return { kind: "method", text: "405" };
  if ([400, 404].includes(page.status) && page.commands.length === 0) {
    // A number that a command insists on may come only with links from outside the app.
    return { kind: "address", text: String(page.status), doubtful: answer.lackedNumber };
  }
  if (action.kind === "asset" && command === from.command && page.view) {
    return { kind: "address", text: "a page came in place of a file" };
  }
  const isQuery = action.kind === "form" && action.method === "GET" && !action.headers;
  if (isQuery && !sent.includes("cmd") && target.searchParams.has("cmd")) {
    const meant = target.searchParams.get("cmd")!.toLowerCase();
    if (meant !== command.toLowerCase()) return { kind: "address", text: "the form lost its cmd" };
  }
  const replacesQuery = action.address.startsWith("?") && !target.searchParams.has("cmd");
  if (replacesQuery && from.url.searchParams.has("cmd") && command !== from.command) {
    return { kind: "address", text: "the link lost its cmd", doubtful: true };
  }
  if (isQuery && answer.readsForm && !issues && !sent.some((name) => answer.asked.has(name))) {
    return { kind: "method", text: "the form is never submitted", doubtful: sent.length === 0 };
  }
  const [issue] = issues ?? [];
  if (!issue || action.kind === "redirect") return undefined;
  return { kind: "form", text: `never valid (${issue.path?.join(".")}: ${issue.message})` };
}
