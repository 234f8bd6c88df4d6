// A differential fuzzer: npm run fuzz -- [--seconds N] [--pairs N] [--cases N] [--seed N]
import { parseArgs } from 'node:util';
import { Random } from '../../build/corpus/generate.js';
import { makeCase } from '../support/cases.js';
import { checkCase, shrinkAndDescribe } from '../support/differential.js';
import { notePaths, PATHS } from '../support/paths.js';
import { checkReaders } from '../support/readers.js';
import { checkRewriting, checkWaysIn } from '../support/rewriting.js';
import { makeRuleCase } from '../support/rule-cases.js';
import { checkRuleCase, describeRuleFailure, RULE_PATHS } from '../support/rule-checks.js';

/** Spans cost the oracle some twenty times what a plain match does. */
const TEXTS_WITH_SPANS = 8;

/** Patterns and texts. Small sets reach the skip filter, and large ones check the most pairs in a second. */
const SIZES = [
  [1, 100],
  [4, 100],
  [30, 200],
  [300, 3000],
];
const SLOW_MOST = 20;

/** Rules and records, for each case. */
const RULE_SIZES = [
  [2, 20],
  [30, 30],
];

/** With their numbers of files for each case. */
const FILE_CHECKS = [
  [checkReaders, 10],
  [checkRewriting, 20],
  [checkWaysIn, 1],
];

const names = ['seconds', 'pairs', 'cases', 'seed'];
const { values } = parseArgs({
  options: Object.fromEntries(names.map((name) => [name, { type: 'string' }])),
});
const given = Object.fromEntries(Object.entries(values).map(([name, value]) => [name, Number(value)]));
for (const [name, value] of Object.entries(given))
  if (!(value >= 0)) throw new Error(`--${name} must be a number`);
const { pairs = Infinity, cases = Infinity, seed = Date.now() % 1e9 } = given;
const { seconds = Math.min(pairs, cases) < Infinity ? Infinity : 60 } = given;

// Generated records lack fields, which is warned of.
process.removeAllListeners('warning');

const deadline = Date.now() + 1000 * seconds;
const total = { cases: 0, pairs: 0, matched: 0, rulePairs: 0, files: 0 };
const seen = {};
console.log(`fuzzing from seed ${seed}`);
for (; total.cases < cases && total.pairs < pairs && Date.now() < deadline; total.cases++) {
  const random = new Random(seed + total.cases);
  const testCase = makeCase(random, ...random.pick(SIZES), SLOW_MOST);
  const fail = (description) => {
    console.log(`${description}\nreplay with: npm run fuzz -- --seed ${seed + total.cases} --cases 1`);
    process.exit(1);
  };
  try {
    const result = checkCase(testCase, Math.ceil(testCase.texts.length / TEXTS_WITH_SPANS));
    total.pairs += result.pairs;
    total.matched += result.matched;
    notePaths(seen, result, testCase);
  } catch {
    fail(shrinkAndDescribe(testCase));
  }
  for (const [rules, documents] of RULE_SIZES) {
    const ruleCase = makeRuleCase(random, rules, documents);
    total.rulePairs += await checkRuleCase(ruleCase, seen, Number(random.chance(0.05))).catch(async (error) =>
      fail(await describeRuleFailure(ruleCase, error)),
    );
  }
  for (const [check, files] of FILE_CHECKS)
    for (let n = 0; n < files; n++, total.files++) await check(random).catch((error) => fail(error.stack));
}
const share = ((100 * total.matched) / total.pairs).toFixed(1);
console.log(
  `no difference in ${total.pairs} pairs, of which ${share}% match, ${total.rulePairs} pairs of rules, and ${total.files} files`,
);
const paths = [...PATHS, ...RULE_PATHS];
for (const path of paths) console.log(`${String(seen[path] ?? 0).padStart(12)}  ${path}`);
const unreached = paths.filter((path) => !seen[path]);
// One case is a replay, which cannot reach them all.
if (total.cases > 1 && unreached.length > 0) {
  console.log(`never reached: ${unreached.join(', ')}`);
  process.exit(1);
}
