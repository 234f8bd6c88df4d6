// Describes the plan of a set with rules, from the plans of its leaves.

import { NONE } from '../../common/int-list.js';
import { explain, MIN_DOCUMENTS_TO_WARN, printable, skippedReport } from '../../explain/describe.js';
import type { LeafReport, PatternReport, Plan } from '../../explain/report.js';
import { warningsOn } from '../../explain/warnings.js';
import { sourceOf } from '../../patterns/spec.js';
import type { Strategy } from '../../plan/strategies.js';
import { leavesAt } from '../../rules/code.js';
import type { LeafPattern } from '../../rules/read/leaves.js';
import { sourcesOf } from '../../rules/source.js';
import type { Column } from '../../text/field-batch.js';
import { type ExplainedRules, leafNamer, type Observed, observeRules } from './observe-rules.js';

/** From the cheapest on. A rule has the dearest of the leaves that it waits for. */
const STRATEGIES: readonly Strategy[] = ['literal', 'window', 'document', 'unfiltered'];

const SEES_ALL = {
  always: 'it holds when nothing matches, so it sees every document',
  unfiltered: 'it waits for a leaf with no usable literal, so it sees every document',
};

/** As in `Payee:/^/`, `Amount:/^-/` and `status:/^5/`, whose matches end inside a word. */
const START_OF_VALUE = /^\^(?:[-\d[\]()|?:]|\\d)*$/;
const ENDS_IN_WORD =
  'whole words apply to every leaf, so it misses a value that goes on: give the flag w only to the leaves that need it, as in /cat/w';

/** The plans of the fields, and by leaf its report there, unless it is deferred. */
function leafPlans(
  { runner, written }: ExplainedRules,
  columns: readonly Column[],
): [Plan[], PatternReport[]] {
  const reports = new Array<PatternReport>(written.leaves.length);
  const leafRunners = new Set(
    columns.flatMap((column) =>
      [runner.leafRunners.forColumn(column) ?? [], runner.bands.scannersOf(column)].flat(),
    ),
  );
  const plans = Array.from(leafRunners, ({ runner: own, leaves }) => {
    const given = Array.from(leaves, (leaf) => written.leaves[leaf]);
    const plan = explain(given, own, undefined);
    for (const report of plan.patterns) reports[leaves[report.index]] ??= report;
    return plan;
  });
  return [plans, reports];
}

/** By rule: the leaves that it waits for. */
function awaitedOf({ runner }: ExplainedRules): Set<number>[] {
  const { starts, rules } = runner.docket.waits;
  const awaited = Array.from(runner.rules.roots, () => new Set<number>());
  for (let leaf = 0; leaf < runner.deferred.length; leaf++)
    for (const rule of rules.subarray(starts[leaf], starts[leaf + 1])) awaited[rule].add(leaf);
  return awaited;
}

/** By index, what will surprise the author of a rule in its answers. A leaf's warning goes to the first rule that has it. */
export function ruleWarnings(set: ExplainedRules): { index: number; message: string }[] {
  const { rules, catalog, leafRunners } = set.runner;
  const nameOf = leafNamer(set);
  const { wholeWords, flags } = catalog.data.reading;
  function warningsOf(given: LeafPattern, leaf: number): string[] {
    if (typeof given === 'string') return [];
    const source = rules.leafFields[leaf] === NONE || given.literal ? '' : sourceOf(given);
    const hasWholeWords = wholeWords || (flags.includes('w') && given.flags?.includes('w'));
    if (hasWholeWords && START_OF_VALUE.test(source)) return [ENDS_IN_WORD];
    const asksForPresence = source === '^' || source === '.*';
    return asksForPresence ? [] : warningsOn(catalog, leafRunners.patterns[leaf], given);
  }
  const ofLeaves = set.written.leaves.flatMap((given, leaf) =>
    warningsOf(given, leaf).map((warning) => {
      const index = set.written.firstRules[leaf];
      return {
        index,
        message: rules.isPattern[index]
          ? warning
          : `in ${nameOf(leaf)}, ${warning.replace('every document', 'every text')}`,
      };
    }),
  );
  return [...set.written.doubts, ...ofLeaves];
}

function reporter(set: ExplainedRules, ofLeaves: readonly PatternReport[]): (index: number) => PatternReport {
  const { rules, docket, deferred } = set.runner;
  const [sourceAt, nameOf, awaited] = [sourcesOf(set.patterns, set.problems), leafNamer(set), awaitedOf(set)];
  const always = new Set(docket.waits.always);
  return (index) => {
    const leaves = [...new Set(leavesAt(rules.code, rules.roots[index]))];
    if (rules.isPattern[index]) return { ...ofLeaves[leaves[0]], index, source: sourceAt(index) };
    const own = leaves.filter((leaf) => awaited[index].has(leaf));
    const waits = own.map((leaf) => ofLeaves[leaf]);
    const dearest = waits.reduce(
      (most, { strategy }) => Math.max(most, STRATEGIES.indexOf(strategy as Strategy)),
      0,
    );
    const strategy = always.has(index) ? 'unfiltered' : STRATEGIES[dearest];
    // A deferred leaf is awaited only where that has proved cheaper.
    const isWeak = (leaf: number): boolean => !deferred[leaf] && ofLeaves[leaf].strategy === 'unfiltered';
    const seesAll = always.has(index) ? SEES_ALL.always : own.some(isWeak) && SEES_ALL.unfiltered;
    const isVain = !seesAll && waits.length === 0;
    const leafReport = (leaf: number): LeafReport => ({
      source: nameOf(leaf),
      field: rules.leafFields[leaf] === NONE ? null : rules.fields[rules.leafFields[leaf]],
      strategy: (ofLeaves[leaf]?.strategy as Strategy | undefined) ?? 'deferred',
      awaited: awaited[index].has(leaf),
    });
    return {
      index,
      source: sourceAt(index),
      strategy,
      reason: always.has(index)
        ? 'it is a rule that is judged for each document'
        : 'it is a rule that is judged only where a leaf that it waits for matches',
      literals: [...new Set(waits.flatMap(({ literals }) => literals))],
      requires: waits.flatMap(({ requires }) => requires),
      shapes: waits.flatMap(({ shapes }) => shapes),
      runs: waits.flatMap(({ runs }) => runs),
      warnings: seesAll ? [seesAll] : isVain ? ['it can never hold'] : [],
      leaves: leaves.map(leafReport),
    };
  };
}

export function explainRules(set: ExplainedRules, columns: readonly Column[], observed?: Observed): Plan {
  const [analysis, verdicts] = observed ? observeRules(set, observed) : [];
  const [plans, ofLeaves] = leafPlans(set, columns);
  const [report, skipped] = [
    reporter(set, ofLeaves),
    new Map(set.problems.map((problem) => [problem.index, problem])),
  ];
  const more = set.patterns.map((): string[] => []);
  for (const { index, message } of ruleWarnings(set)) more[index].push(message);
  for (const { index, matches } of analysis?.patterns ?? [])
    if (matches === analysis?.documents && matches >= MIN_DOCUMENTS_TO_WARN)
      more[index].push('it matches every document given');
  const patterns = set.patterns.map((_, index): PatternReport => {
    const problem = skipped.get(index);
    if (problem) return { ...skippedReport(problem), ...(problem.path && { leaves: [] }) };
    const own = report(index);
    return {
      ...own,
      warnings: [...new Set([...own.warnings, ...more[index]])],
      ...(verdicts && { why: verdicts[index] }),
    };
  });
  const sum = (key: 'literals' | 'states' | 'compactStates' | 'bytes'): number =>
    plans.reduce((total, { automaton }) => total + automaton[key], 0);
  return printable({
    patterns,
    unfiltered: patterns.filter(({ strategy }) => strategy === 'unfiltered').map(({ index }) => index),
    automaton: {
      literals: sum('literals'),
      states: sum('states'),
      compactStates: sum('compactStates'),
      bytes: sum('bytes'),
      skipsText: plans.some(({ automaton }) => automaton.skipsText),
    },
    webAssembly: plans.every(({ webAssembly }) => webAssembly),
    replans: plans.reduce((total, { replans }) => total + replans, 0),
    fields: columns.map(({ name }) => name),
    ...(analysis && { analysis }),
  });
}
