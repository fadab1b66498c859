import type { Wiring } from "../../controller/wire";
import type { AppProgram } from "../program/AppProgram";
import type { View } from "../program/View";
import type { ViewFiles } from "../program/ViewFiles";
import type { CommandSummary } from "./commands/CommandSummary";
import type { DataSummary } from "./database/DataSummary";
import type { Gap } from "./Gap";
import type { Address } from "./links/addresses";
import type { PublicFiles } from "./links/PublicFiles";
import type { Page } from "./pages/Page";
import type { Rendering } from "./pages/Rendering";
import type { Setup } from "./Setup";
import type { TypedView, ViewSummary } from "./views/ViewSummary";

/** All that is known of an app at one moment. The checks and the reports only read it. */
export interface AppSummary {
  readonly wiring: Wiring;
  readonly setup: Setup;
  readonly program: AppProgram;
  readonly viewFiles: ViewFiles;
  readonly publicFiles: PublicFiles;
  /** By name, as the class spells it. */
  readonly commands: ReadonlyMap<string, CommandSummary>;
  /** By absolute file name. */
  readonly views: ReadonlyMap<string, ViewSummary>;
  readonly pages: readonly Page[];
  readonly addresses: readonly Address[];
  readonly renderings: readonly Rendering[];
  /** The names that some code gives to `saveVar`. */
  readonly savedNames: ReadonlySet<string>;
  /** Whether some view is chosen by code that could not be worked out. */
  readonly hasComputedViews: boolean;
  readonly gaps: readonly Gap[];
  /** Its databases and queries. The migrations are only run on the first call. */
  data(): DataSummary;
  /** The views that compile, with their types. The compiler is only asked on the first call. */
  typedViews(): ReadonlyMap<View, TypedView>;
}
