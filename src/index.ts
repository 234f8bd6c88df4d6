// The public API of `resieve`.
export { LIMITS } from './common/limits.js';
export type {
  CompileOptions,
  Condition,
  Detail,
  ExtractOptions,
  Match,
  Pattern,
  Problem,
  Rule,
  Text,
} from './common/types.js';
export type { Activity, Analysis, LeafReport, PatternReport, Plan, Verdict } from './explain/report.js';
export { join } from './join/join.js';
export { joinAsync } from './join/join-async.js';
export type { How, JoinAsyncOptions, JoinOptions, Progress, Row } from './join/types.js';
export { CompileError } from './patterns/compile-error.js';
export type { Strategy } from './plan/strategies.js';
export { compile, compileAsync, load } from './set/compile.js';
export type { PatternSet } from './set/types.js';
