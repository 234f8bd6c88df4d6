import assert from 'node:assert/strict';
import { join as joinPath } from 'node:path';
import test from 'node:test';
import { compile, join } from 'resieve';
import { loadWorkload, loadWorkloads, patternsOf } from '../../build/bench/workloads.js';
import { ROOT, resieve } from '../support/command.js';
import { expand, naive } from '../support/oracle.js';

/** A folder of real workloads, as `npm run bench -- --corpus` takes. */
const corpus = process.env.RESIEVE_CORPUS;
const real = { skip: !corpus && 'RESIEVE_CORPUS is not set' };
const workloads = corpus ? loadWorkloads(corpus) : [];

const summary = (rows, patternOf, documentOf) => [
  rows.filter(patternOf).length,
  new Set(rows.map(documentOf)).size,
];

test('the left join of the sample has a row for each match and each other document', () => {
  const { rows } = resieve(['join', 'corpus/patterns.jsonl', 'corpus/documents.jsonl', '--how', 'left'], {
    cwd: ROOT,
  });
  assert.deepEqual(
    rows.filter((row) => !row.pattern).map((row) => row.document_id),
    [4, 8, 9],
  );
  assert.deepEqual(
    summary(
      rows,
      (row) => row.pattern,
      (row) => row.document_id,
    ),
    [11, 9],
  );
});

for (const workload of workloads) {
  const { name, documents, backtracking, pairs } = workload;
  test(`${name} gives its ${pairs} pairs, with a sample and without, by match and by count`, () => {
    for (const sample of [undefined, documents]) {
      const set = compile(patternsOf(workload), { backtracking, sample });
      assert.equal([...join(documents, set)].length, pairs);
      assert.equal([...join(documents, set, { detail: 'count' })].length, pairs);
    }
  });
}

test('the left join of the topics covers all 206 pages, in the library and from the dump', real, () => {
  const { patterns, documents } = loadWorkload({ corpus, name: 'topics' });
  const rows = [...join(documents, patterns, { how: 'left' })];
  assert.deepEqual(
    summary(
      rows,
      (row) => row.pattern,
      (row) => row.documentIndex,
    ),
    [1662, 206],
  );
  const files = ['patterns/topics-500.jsonl', 'documents/enwiki.xml.bz2'].map((name) =>
    joinPath(corpus, name),
  );
  const printed = resieve(['join', ...files, '--how', 'left']).rows;
  assert.deepEqual(
    printed.map((row) => row.pattern_id),
    rows.map((row) => row.pattern?.id ?? null),
  );
  assert.equal(new Set(printed.map((row) => row.document_id)).size, 206);
});

/** The naive loop takes long, so it gets the first lines of every third page. */
const excerpts = (documents) =>
  documents.filter((_, i) => i % 3 === 0).flatMap((text) => text.split('\n').slice(0, 40));

test('extract with the names as whole words equals the naive loop', real, () => {
  const { patterns, documents } = loadWorkload({ corpus, name: 'names' });
  const options = { wholeWords: true, literal: true };
  const set = compile(patterns, options);
  let matches = 0;
  for (const text of excerpts(documents)) {
    // A name that the text does not hold cannot match, which spares the oracle most of them.
    const held = [...patterns.keys()].filter((index) => text.includes(patterns[index].pattern));
    const expected = naive(
      held.map((index) => patterns[index]),
      options,
    ).extract(text);
    assert.deepEqual(
      set.extract(text),
      expected.map((match) => ({ ...match, patternIndex: held[match.patternIndex] })),
    );
    matches += expected.length;
  }
  assert.ok(matches > 1000);
});

test('replace with the typo rules equals the naive loop', real, () => {
  const { patterns, documents } = loadWorkload({ corpus, name: 'typos' });
  const [set, oracle] = [compile(patterns), naive(patterns)];
  const texts = [
    excerpts(documents).join('\n'),
    ...documents.flatMap((text) => text.split('\n')).filter(set.test),
  ];
  const change = (match) => expand(patterns[match.patternIndex].replacement, match);
  for (const text of texts) assert.equal(set.replace(text), oracle.replace(text, change));
  assert.ok(texts.filter((text) => set.replace(text) !== text).length > 100);
});

test('13 pages have one to five links', real, () => {
  const rows = [
    ...join(loadWorkload({ corpus, name: 'topics' }).documents, ['https?://'], { detail: 'count' }),
  ];
  assert.equal(rows.filter(({ count }) => count <= 5).length, 13);
});
