export { LIMITS } from './limits.js';
export type { Match } from './match/collector.js';
export { type CompileOptions, compile } from './match/compile.js';
export { CompileError, type Problem } from './match/compile-error.js';
export type { PatternSet } from './match/pattern-set.js';
export type { Pattern } from './match/patterns.js';
export type { Text } from './match/subject.js';
export type { Activity, Analysis, PatternReport, Plan } from './plan/report.js';
export type { Strategy } from './plan/strategies.js';
