import type { PatternPlan, SetPlan } from '../plan/plan.js';
import { bareLetterEscapes, type ParsedPattern } from '../syntax/parse.js';
import { formatPlan } from './format.js';
import type { Activity, Analysis, PatternReport, Plan } from './report.js';
import { hasBoundaryBesideNonAscii, matchesEverything } from './warnings.js';

/** The counts from a run over some documents, each by distinct pattern. */
export interface Observed {
  readonly documents: number;
  readonly bytes: number;
  readonly counts: Record<keyof Activity, Float64Array>;
}

interface Subjects {
  readonly plan: SetPlan;
  readonly distinct: readonly ParsedPattern[];
  /** For each distinct pattern, the user's indices. */
  readonly indices: readonly (readonly number[])[];
  /** By the user's index. */
  readonly sources: readonly string[];
  readonly problems: readonly { index: number; message: string }[];
  readonly replans: number;
  readonly observed: Observed | undefined;
}

/** With fewer documents, matching them all says little. */
const MIN_DOCUMENTS_TO_WARN = 20;

export function describePlan(subjects: Subjects): Plan {
  const { plan, distinct, indices, sources, problems, replans, observed } = subjects;
  const patterns = new Array<PatternReport>(sources.length);
  for (const { index, message: reason } of problems) {
    const source = sources[index];
    patterns[index] = {
      index,
      source,
      strategy: 'skipped',
      reason,
      literals: [],
      requires: [],
      runs: [],
      warnings: [],
    };
  }
  distinct.forEach((pattern, id) => {
    const always =
      observed &&
      observed.documents >= MIN_DOCUMENTS_TO_WARN &&
      observed.counts.matches[id] === observed.documents;
    const report = describePattern(pattern, plan.patterns[id], always ?? false);
    for (const index of indices[id]) patterns[index] = { index, source: sources[index], ...report };
  });
  const { states, denseStates, table, shorter } = plan.automaton;
  const report: Plan = {
    patterns,
    unfiltered: patterns.filter(({ strategy }) => strategy === 'unfiltered').map(({ index }) => index),
    automaton: {
      literals: shorter.length,
      states,
      compactStates: states - denseStates,
      bytes: table.byteLength,
    },
    replans,
    ...(observed && { analysis: analyze(observed, indices) }),
  };
  // Not enumerable, so that the plan equals what comes back from its JSON.
  return Object.defineProperty(report, 'toString', { value: () => formatPlan(report) });
}

function describePattern(
  pattern: ParsedPattern,
  { choice, triggers }: PatternPlan,
  matchedAll: boolean,
): Omit<PatternReport, 'index' | 'source'> {
  const runs = triggers.flatMap(({ run }) => (run ? [run.length] : []));
  const requires = triggers
    .filter(({ run }) => !run)
    .map(({ literals, companion }) => {
      if (!companion) return [[...literals]];
      const clauses = [[...literals], [...companion.literals]];
      return companion.direction === 'forward' ? clauses : clauses.reverse();
    });
  const warnings: string[] = [];
  if (choice.strategy === 'unfiltered')
    warnings.push('it has no usable literal, so it runs on every document');
  else if (runs.length > 0)
    warnings.push('it has no usable literal, so every document is searched for a run of its class');
  if (matchesEverything(pattern.tree))
    warnings.push('it matches every document, since it can match empty text');
  else if (matchedAll) warnings.push('it matches every document given');
  if (hasBoundaryBesideNonAscii(pattern.tree)) {
    warnings.push(
      '\\b is ASCII only and stands beside a non-ASCII letter: write (?:^|\\PL) or (?:\\PL|$) instead',
    );
  }
  for (const escaped of bareLetterEscapes(pattern)) {
    warnings.push(`it runs on RegExp, where ${escaped} is just the letter ${escaped[1]}`);
  }
  const { strategy, reason } = choice;
  return { strategy, reason, literals: [...new Set(requires.flat(2))], requires, runs, warnings };
}

function analyze({ documents, bytes, counts }: Observed, indices: Subjects['indices']): Analysis {
  const activity = (count: (values: Float64Array, shared: boolean) => number): Activity => ({
    hits: count(counts.hits, true),
    candidates: count(counts.candidates, false),
    engineCalls: Math.round(count(counts.engineCalls, true)),
    bytesVerified: Math.round(count(counts.bytesVerified, true)),
    matches: count(counts.matches, false),
    cost: Math.round(count(counts.cost, true)),
  });
  // Identical patterns share their work: it goes to the first of them, so that the rows add up.
  const patterns = indices.flatMap((same, id) =>
    same.map((index, copy) => ({
      index,
      ...activity((values, shared) => (shared && copy > 0 ? 0 : values[id])),
    })),
  );
  const totals = activity((values, shared) =>
    values.reduce((sum, n, id) => sum + n * (shared ? 1 : indices[id].length), 0),
  );
  return {
    documents,
    bytes,
    ...totals,
    patterns: patterns.sort((a, b) => b.cost - a.cost || a.index - b.index),
  };
}
