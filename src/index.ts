export { join } from './join/join.js';
export { joinAsync } from './join/join-async.js';
export type { How, JoinAsyncOptions, JoinOptions, Progress, Row } from './join/types.js';
export { LIMITS } from './limits.js';
export { compile } from './match/compile.js';
export { CompileError } from './match/compile-error.js';
export type { CompileOptions, Detail, Match, Pattern, PatternSet, Problem, Text } from './match/types.js';
export type { Activity, Analysis, PatternReport, Plan } from './plan/report.js';
export type { Strategy } from './plan/strategies.js';
