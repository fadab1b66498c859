import * as morph from "ts-morph";

// Each use of `ts` through ts-morph's own exports passes two getters, which slows a check.
export import ts = morph.ts;
