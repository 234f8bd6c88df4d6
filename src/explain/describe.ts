// Describes a set's plan, pattern by pattern.
import type { Problem, Text } from '../common/types.js';
import { sourceOf } from '../patterns/spec.js';
import { CHOICES, Why } from '../plan/strategies.js';
import { formatPlan } from './format.js';
import { type Explained, observe } from './observe.js';
import type { PatternReport, Plan } from './report.js';
import { type Waits, waitsOf } from './waits.js';
import { warningsOn } from './warnings.js';

/** With fewer documents, matching them all says little. */
export const MIN_DOCUMENTS_TO_WARN = 20;

const AT_START = 'it is anchored, so the probe tries it at the start of each document whose first byte fits';

const NOTHING: Waits = { requires: [], shapes: [], runs: [] };

export function explain(
  given: readonly unknown[],
  runner: Explained,
  texts: Iterable<Text> | undefined,
): Plan {
  const analysis = texts && observe(runner, texts);
  const { catalog, plan, replans, sieve } = runner;
  const always = analysis && analysis.documents >= MIN_DOCUMENTS_TO_WARN ? analysis.documents : Infinity;
  const matchedAll = new Set(
    analysis?.patterns.filter(({ matches }) => matches === always).map(({ index }) => index),
  );
  const patterns = new Array<PatternReport>(given.length);
  for (const problem of catalog.data.problems) patterns[problem.index] = skippedReport(problem);
  const allWaits = waitsOf(plan);
  for (let pattern = 0; pattern < catalog.size; pattern++) {
    const indices = catalog.indicesOf(pattern);
    const why: Why = plan.reasons[pattern];
    const waits = allWaits.get(pattern) ?? NOTHING;
    const isAtStart = waits === NOTHING && why >= Why.Finite && why < Why.NoLiteral;
    const choice = isAtStart ? { ...CHOICES[why], reason: AT_START } : CHOICES[why];
    const warnings = warningsOn(catalog, pattern, given[indices[0]]);
    if (matchedAll.has(indices[0]) && !warnings.some((warning) => warning.includes('matches every document')))
      warnings.push('it matches every document given');
    if (choice.strategy === 'unfiltered')
      warnings.unshift('it has no usable literal, so it runs on every document');
    else if (waits.runs.length > 0)
      warnings.unshift('it has no usable literal, so every document is searched for a run of its class');
    const literals = [...new Set(waits.requires.flat(2))];
    for (const index of indices)
      patterns[index] = { index, source: sourceOf(given[index]), ...choice, literals, ...waits, warnings };
  }
  const scanners = sieve.tenant.warmScanners();
  const sum = (key: 'compactStates' | 'bytes'): number =>
    scanners.reduce((total, scanner) => total + scanner[key], 0);
  return printable({
    patterns,
    unfiltered: patterns.filter(({ strategy }) => strategy === 'unfiltered').map(({ index }) => index),
    automaton: {
      literals: plan.slots - plan.runs.length - plan.openings.length,
      states: plan.letters.outputs.length + (plan.shapes.longest > 0 ? plan.shapes.outputs.length : 0),
      compactStates: sum('compactStates'),
      bytes: sum('bytes'),
      skipsText: scanners.some(({ skips }) => skips),
    },
    webAssembly: !sieve.tenant.home?.plot.instance.isPlain,
    replans,
    ...(analysis && { analysis }),
  });
}

export function skippedReport({ index, source, message: reason }: Problem): PatternReport {
  return { index, source, strategy: 'skipped', reason, literals: [], ...NOTHING, warnings: [] };
}

/** Its `toString` is not enumerable, so that the plan equals what comes back from its JSON. */
export function printable(plan: Plan): Plan {
  return Object.defineProperty(plan, 'toString', { value: () => formatPlan(plan) });
}
