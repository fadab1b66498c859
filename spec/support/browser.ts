import type { Browser, BrowserContext, BrowserContextOptions, Page } from "playwright-core";
import { describeWith, findProgram } from "./programs";

const programs = ["chromium", "chromium-browser", "google-chrome"];
const args = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

/**
 * Starts the Chromium on PATH. The caller closes it. People's browsers have the back/forward cache
 * on, and Playwright turns it off.
 */
export function launchChromium({ backForwardCache = false } = {}): Promise<Browser> {
  const { chromium } = require("playwright-core") as typeof import("playwright-core");
  const ignoreDefaultArgs = backForwardCache ? ["--disable-back-forward-cache"] : [];
  return chromium.launch({ executablePath: findProgram(...programs), args, ignoreDefaultArgs });
}

/**
 * `describe`, with one Chromium for the suite. Each `newPage()` has cookies of its own, and is
 * closed after its test.
 */
export function describeWithChromium(
  title: string,
  suite: (newPage: (options?: BrowserContextOptions) => Promise<Page>) => void,
) {
  describeWith(programs, "chromium")(title, () => {
    let browser: Browser | undefined;
    const contexts: BrowserContext[] = [];
    beforeAll(async () => void (browser = await launchChromium()));
    afterEach(() => Promise.all(contexts.splice(0).map((context) => context.close())));
    afterAll(() => browser?.close());

    suite(async (options) => {
      const context = await browser!.newContext(options);
      contexts.push(context);
      context.setDefaultTimeout(60_000);
      return context.newPage();
    });
  });
}
