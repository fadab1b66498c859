/* eslint-disable @typescript-eslint/no-explicit-any -- the rules judge these arguments, not the compiler */
import type { FormView } from "../../forms/Form";

/** What every view has, unless a variable takes the name. Only the programs of views import this. */
export interface ViewHelpers {
  message: string;
  messageKind: string;
  language: string;
  form: FormView;
  url: (target: any, params?: any, options?: any) => string;
  asset: (path: string) => string;
  toJson: (value: any) => string;
  include: (name: any, data?: any) => string;
  escapeFn: (value: any) => string;
}
