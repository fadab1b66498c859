import { exitNow } from "./exit";
import { onShellEnd } from "./onShellEnd";

/** By the shell's custom, 128 and the signal's number. */
const exitCodes = { SIGINT: 130, SIGTERM: 143 };

/** npm passes on a signal that the terminal or systemd has already sent to the whole group. */
const echoMs = 100;

/** Resolves to the first SIGINT or SIGTERM that comes. A second one ends the process at once. */
export function stopSignal(): Promise<string> {
  return new Promise((resolve) => {
    onShellEnd(() => resolve("SIGTERM"));
    let first: { signal: string; time: number } | undefined;
    for (const [signal, code] of Object.entries(exitCodes)) {
      process.on(signal, () => {
        if (!first) {
          first = { signal, time: Date.now() };
          resolve(signal);
        } else if (signal !== first.signal || Date.now() - first.time > echoMs) exitNow(code);
      });
    }
  });
}
