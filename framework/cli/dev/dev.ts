import { createServer } from "node:net";
import { constants, setPriority } from "node:os";
import { basename, relative, sep } from "node:path";
import { listenOn, type ListenOptions } from "../../http/listenOn";
import { findApp } from "../findApp";
import { isCode } from "../listProject";
import { paint } from "../paint";
import { readEnv } from "../readEnv";
import { stopSignal } from "../stopSignal";
import { CheckerProcess } from "../watch/CheckerProcess";
import { reporterFor } from "../watch/reporterFor";
import type { Layout } from "./AppProcess";
import { Supervisor } from "./Supervisor";
import { watchProject } from "./watchProject";

/** Serves the sources until a signal comes. This process holds the port, and never loads the app. */
export async function dev(root: string, options: ListenOptions): Promise<number> {
  findApp(root);
  const stopped = stopSignal();
  const { PORT, HOST } = readEnv(root);
  const server = createServer({ pauseOnConnect: true }, (socket) => supervisor.accept(socket));
  const say = (line: string): void => void process.stdout.write(`${line}\n`);
  let layout: Layout | undefined;
  const checker = new CheckerProcess(root, lowerPriority);
  const report = reporterFor(checker, root);

  const supervisor = new Supervisor({
    ready(now, tookMs) {
      if (layout?.basePath === now.basePath) say(`Ready in ${tookMs} ms`);
      else say(`Listening on ${paint("bold", url + now.basePath)}`);
      layout = now;
      report();
    },
    failed(reason) {
      say(`${paint("red", "The app is not running.")} ${reason}\n\nWaiting for a change (${url})`);
    },
  });
  Object.assign(process.env, PORT && { PORT }, HOST && { HOST });
  const url = await listenOn(server, options);
  process.env.QFRAME_DEV_ORIGIN = url;

  await watchProject(root, (files) => {
    checker.hearOfDisk(files);
    const causes = files.filter((file) => needsRestart(file, layout));
    if (!supervisor.ready) causes.push(...files.filter(isView));
    if (causes.length === 0 && !files.some((file) => isView(file) || isPublic(file, layout)))
      return;
    if (causes.length > 0) {
      say(paint("dim", `${relative(root, causes[0]!)} changed. Restarting`));
      supervisor.restart(causes.some((file) => file.endsWith(".json")));
    } else if (supervisor.ready) report();
  });
  supervisor.restart();

  await stopped;
  server.close();
  checker.stop();
  await supervisor.stop();
  return 0;
}

function isView(file: string): boolean {
  return file.endsWith(".ejs");
}

function isPublic(file: string, layout: Layout | undefined): boolean {
  return layout !== undefined && file.startsWith(layout.publicDir + sep);
}

function needsRestart(file: string, layout: Layout | undefined): boolean {
  if (isPublic(file, layout)) return false;
  const isSetting = /^\.env$|\.(ini|json)$/.test(basename(file));
  return isCode(file) || isSetting || file === layout?.routesFile;
}

/** The checker yields the processor to the app. */
function lowerPriority(pid: number): void {
  try {
    setPriority(pid, constants.priority.PRIORITY_BELOW_NORMAL);
  } catch {
    // Where that is not allowed, it runs at the usual priority.
  }
}
