// Holds every method and join of a set with rules equal to their plain evaluation.
import assert from 'node:assert/strict';
import { inspect } from 'node:util';
import { join, joinAsync, load } from '../../dist/index.js';
import { readDocuments } from '../../dist/io/index.js';
import { buildSet } from '../../dist/set/build-set.js';
import { cuts } from './differential.js';
import { naiveRules } from './oracle-rules.js';

export const RULE_PATHS = [
  'rules that hold',
  'rules that hold with no match',
  'skipped rules',
  'deferred leaves that ran',
  'deferred leaves that did not',
  'deferred leaves that came to be scanned for',
  'scanned leaves that were deferred again',
  'wide junctions that hold',
  'matches in lists',
  'new waits',
];

export const bareRows = (rows) => Array.from(rows, ({ document, pattern, ...row }) => row);

function checkMethods(set, oracle, document, withSpans) {
  const expected = oracle.match(document);
  assert.deepEqual(set.match(document), expected, 'match');
  assert.equal(set.test(document), expected.length > 0, 'test');
  assert.equal(set.first(document), expected[0] ?? -1, 'first');
  const candidates = set.candidates(document).filter((index) => expected.includes(index));
  assert.deepEqual(candidates, expected, 'candidates');
  if (!withSpans) return [];
  const found = oracle.byRule(document);
  const lists = found.map(([, list]) => list);
  assert.deepEqual(
    set.find(document),
    lists.flatMap((list) => list.slice(0, 1)),
    'find',
  );
  assert.deepEqual(set.findFirst(document), lists[0]?.[0], 'findFirst');
  assert.deepEqual(set.findAll(document), lists.flat().sort(oracle.inOrder), 'findAll');
  assert.deepEqual(
    [...set.count(document)],
    found.map(([index, list]) => [index, list.length]),
    'count',
  );
  return lists;
}

function checkBatch(set, oracle, documents) {
  const texts = documents
    .map((document) => document.text ?? document)
    .filter((text) => typeof text === 'string');
  const offsets = [0];
  for (const text of texts) offsets.push(offsets.at(-1) + Buffer.byteLength(text));
  const result = set.matchBatch(
    Buffer.concat(texts.map((text) => Buffer.from(text))),
    Int32Array.from(offsets),
  );
  const lists = texts.map((_, i) => [...result.indices.subarray(result.offsets[i], result.offsets[i + 1])]);
  assert.deepEqual(lists, texts.map(oracle.match), 'matchBatch');
}

/** Each verdict must follow from those of its parts. Returns them all. */
function checkVerdict(verdict) {
  const { condition, negated, holds, parts, match } = verdict;
  if (!parts) assert.equal(match !== undefined, holds === !negated, 'a leaf holds by its match');
  else if (holds !== null) {
    const needed = { all: parts.length, any: 1 }[condition] ?? Number(condition.split(' ')[2]);
    const sure = parts.filter((part) => (holds === negated ? part.holds !== false : part.holds === true));
    assert.equal(sure.length >= needed, holds !== negated, 'a junction holds by its parts');
  }
  return [verdict, ...(parts ?? []).flatMap(checkVerdict)];
}

function checkWhy(set, oracle, document, note) {
  const { patterns } = set.explain([document]);
  const holding = patterns.filter(({ why }) => why?.holds).map(({ index }) => index);
  assert.deepEqual(holding, oracle.match(document), 'why');
  for (const { why, leaves = [] } of patterns.filter((report) => report.why)) {
    assert.notEqual(why.holds, null);
    const deferred = leaves.filter(({ strategy }) => strategy === 'deferred').map(({ source }) => source);
    for (const { condition, holds, parts } of checkVerdict(why)) {
      if (deferred.includes(condition)) note(`deferred leaves that ${holds === null ? 'did not' : 'ran'}`, 1);
      note('wide junctions that hold', holds && parts?.length > 16);
    }
  }
}

/** The records as a file of JSON Lines holds them. */
async function checkFile(set, { rules, documents, options, fields, join: kind }, workers) {
  const everyText = Object.fromEntries(fields.map((field) => [field, null]));
  const asText = (_, value) =>
    value?.type === 'Buffer'
      ? String(Buffer.from(value))
      : ArrayBuffer.isView(value)
        ? String(Buffer.from(value))
        : value;
  const records = documents.filter(
    (document) => typeof document !== 'string' && !ArrayBuffer.isView(document),
  );
  const lines = [everyText, ...records].map((record, i) =>
    JSON.stringify(record, asText, i % 3 === 0 ? 1 : 0).replaceAll('\n', ''),
  );
  const source = readDocuments([[Buffer.from(lines.join('\n'))].values()], {
    format: 'jsonl',
    text: fields,
    onWarning() {},
  });
  const rows = [];
  for await (const row of joinAsync(source, set, { ...kind, workers })) rows.push(row);
  const expected = naiveRules(rules, options, fields).join(
    lines.map((line) => JSON.parse(line)),
    kind,
  );
  // A lone surrogate may come back as U+FFFD, which is how it is matched.
  const wellFormed = (all) => JSON.parse(JSON.stringify(all, (_, value) => value?.toWellFormed?.() ?? value));
  assert.deepEqual(wellFormed(bareRows(rows)), wellFormed(expected), 'a file');
}

/** Adds to `seen` the paths that the case has reached, and returns its number of pairs. */
export async function checkRuleCase(testCase, seen = {}, workers = 0) {
  const { rules, documents, options, tuning, fields, join: kind } = testCase;
  const note = (path, count) => {
    seen[path] = (seen[path] ?? 0) + Number(Boolean(count) && count);
  };
  const oracle = naiveRules(rules, options);
  const set = buildSet(rules, options, tuning);
  assert.deepEqual(
    set.problems.map(({ index }) => index),
    oracle.refused,
    'compile refuses what the engines refuse',
  );
  const { docket } = set.runner;
  const { waits } = docket;
  for (const [name, path] of [
    ['undefer', 'deferred leaves that came to be scanned for'],
    ['defer', 'scanned leaves that were deferred again'],
  ]) {
    const method = docket[name].bind(docket);
    docket[name] = (leaves) => {
      note(path, 1);
      method(leaves);
    };
  }
  for (const [i, document] of documents.entries()) {
    for (const list of checkMethods(set, oracle, document, i % 3 === 0)) {
      note(list.length > 0 ? 'rules that hold' : 'rules that hold with no match', 1);
      note('matches in lists', list.filter(({ element }) => element > 0).length);
    }
  }
  checkBatch(set, oracle, documents);
  for (const document of documents.slice(0, 2)) checkWhy(set, oracle, document, note);
  const loaded = load(set.save());
  for (const document of documents.slice(0, 3)) checkMethods(loaded, oracle, document, true);

  const all = [...documents, null];
  const expected = naiveRules(rules, options, fields).join(all, kind);
  const joinOptions = { ...kind, text: fields.length > 1 ? fields : fields[0] };
  assert.deepEqual(bareRows(join(all, set, joinOptions)), expected, 'join');
  const rows = [];
  for await (const row of joinAsync(all.values(), loaded, { ...joinOptions, workers })) rows.push(row);
  assert.deepEqual(bareRows(rows), expected, 'joinAsync');
  await checkFile(set, testCase, workers);
  note('skipped rules', oracle.refused.length);
  note('new waits', set.runner.docket.waits !== waits);
  return (rules.length - oracle.refused.length) * documents.length;
}

/** Describes the case with the fewest rules and documents that it can find that still fails. */
export async function describeRuleFailure(failing, error) {
  let [smallest, failure] = [failing, error];
  for (const side of ['rules', 'documents']) {
    for (let shrunk = true; shrunk; ) {
      shrunk = false;
      for (const fewer of cuts(smallest[side])) {
        const smaller = { ...smallest, [side]: fewer };
        const other =
          smaller.rules.some(({ tree }) => tree) &&
          (await checkRuleCase(smaller).then(
            () => undefined,
            (own) => own,
          ));
        if (!other) continue;
        [smallest, failure, shrunk] = [smaller, other, true];
        break;
      }
    }
  }
  const { message, actual, expected } = failure;
  return inspect(
    { ...smallest, failure: failure.code ? { message, actual, expected } : failure },
    { depth: 12 },
  );
}
