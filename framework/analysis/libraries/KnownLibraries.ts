import type { Call, Libraries, Result, Value } from "../domain/model";
import { followByType } from "./followByType";
import { callKysely } from "./kysely";
import { callFunctionMethod } from "./language/functions";
import { callGlobal } from "./language/globals";
import { callListMethod } from "./language/lists";
import { callSanitiser } from "./sanitisers";
import { callPromiseMethod } from "./language/promises";
import { callStringMethod } from "./language/strings";
import { callNode } from "./node";
import type { GuardedFolder } from "./qframe/guards";
import { qframeExport } from "./qframe/exports";
import { recordSessionUse } from "./qframe/session";
import { recordSinks } from "./sinks";

/** Gives the results of a call that it knows, and nothing for any other. */
type Library = (callee: Value, method: string | undefined, call: Call) => Result[] | undefined;

/** The first that knows a call describes it. */
const libraries: readonly Library[] = [
  callKysely,
  callGlobal,
  callNode,
  callFunctionMethod,
  callPromiseMethod,
  callListMethod,
  callStringMethod,
  callSanitiser,
  followByType,
];

/** All that the interpreter knows of the code that it does not read. */
export class KnownLibraries implements Libraries {
  /** What `guardPackage` has been given. It is known once the app's `init()` has been walked. */
  guardedFolders: readonly GuardedFolder[] = [];

  /** What `addService` has been given. It is known once the app's `open()` has been walked. */
  services: readonly { readonly type: Value | undefined; readonly instance?: Value }[] = [];

  service({ content }: Value): Value | undefined {
    const [only, other] = this.services.filter(({ type }) => type?.content.id === content.id);
    return !other && only?.instance?.content.kind === "object" ? only.instance : undefined;
  }

  qframe(name: string): Value {
    return qframeExport(name, () => this.guardedFolders);
  }

  call(callee: Value, method: string | undefined, call: Call): Result[] | undefined {
    recordSinks(callee, method, call);
    recordSessionUse(method, call);
    for (const library of libraries) {
      const results = library(callee, method, call);
      if (results) return results;
    }
    return undefined;
  }
}
