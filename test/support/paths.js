// Counts how often generated cases reach each path of the engine, by watching one set at work.
import { budget } from '../../dist/engine/cache-budget.js';

const STRATEGIES = ['literal', 'window', 'document', 'unfiltered'];

export const PATHS = [
  ...STRATEGIES.map((strategy) => `${strategy} matches`),
  ...['word', 'whole text', 'companion', 'needs', 'run', 'opening', 'shape', 'gate', 'swept'].map(
    (kind) => `${kind} matches`,
  ),
  ...['whole word', 'unaccented', 'RegExp'].map((kind) => `${kind} matches`),
  'window calls',
  'document calls',
  'whole word calls',
  'traced matches',
  'skipped bytes',
  'skipped bytes with short literals',
  'plans with reserves',
  'plain twins',
  'compact states',
  'replans',
  'replans in a join',
  'replans in a callback',
  'turns of the engines',
  'long whole word texts',
  'long RegExp texts',
  'dropped engines',
  'refused patterns',
];

/** Adds to `seen` what the `set` of a case has done. */
export function notePaths(seen, { set, replans: forced }, { texts, options }) {
  const note = (path, count) => {
    seen[path] = (seen[path] ?? 0) + Number(count);
  };
  const { runner } = set;
  note(
    'turns of the engines',
    runner.sieve.ledger.rivals.some(({ credit }) => credit !== 0),
  );
  const longTexts = texts.filter((text) => text.length > 400);
  const { patterns, automaton, replans, analysis } = set.explain(texts.slice(-30));
  const [scanner] = runner.sieve.tenant.home?.scanners ?? [];
  note('skipped bytes', scanner?.skipped ?? 0);
  note('skipped bytes with short literals', runner.plan.filter?.nibbles.length ? (scanner?.skipped ?? 0) : 0);
  note('plans with reserves', runner.plan.omitsReserves);
  note('plain twins', runner.sieve.tenant.home?.plot.instance.isPlain ?? 0);
  note('traced matches', runner.tracer.found);
  note('dropped engines', budget.drops);
  note('replans', replans);
  note('replans in a join', forced.join);
  note('replans in a callback', forced.callback);
  note('compact states', automaton.compactStates);
  note('refused patterns', set.problems.length);
  const distinct = new Map(
    Array.from(runner.catalog.data.firstIndices, (index, pattern) => [index, pattern]),
  );
  for (const { index, matches, engineCalls } of analysis.patterns.filter((row) => distinct.has(row.index))) {
    const { strategy, reason, requires, runs, shapes } = patterns[index];
    const { engine, wholeWords, gate, tree } = runner.catalog.parsed(distinct.get(index));
    const twoClauses = requires.some((clauses) => clauses.length > 1);
    const looks = tree.filter(({ kind }) => kind === 'look').length > 1;
    const kinds = {
      [strategy]: true,
      word: reason.includes('fixed text'),
      'whole text': reason.includes('hash table'),
      companion: twoClauses && !looks,
      needs: twoClauses && looks,
      run: runs.length > 0,
      opening: reason.includes('anchored'),
      shape: shapes.length > 0,
      gate,
      swept: strategy === 'unfiltered' && engineCalls === 0,
      'whole word': wholeWords,
      unaccented: options.ignoreAccents,
      RegExp: engine === 'regexp',
    };
    for (const kind of Object.keys(kinds).filter((key) => kinds[key])) {
      note(`${kind} matches`, matches);
      note(`${kind} calls`, engineCalls);
      note(`long ${kind} texts`, longTexts.length);
    }
  }
}
