// Slips of the hand get a warning or an error that names the way out.
import assert from 'node:assert/strict';
import { createReadStream } from 'node:fs';
import test from 'node:test';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { compile, join, joinAsync } from 'resieve';
import { readDocuments } from 'resieve/io';
import { collect, folderWith } from '../support/files.js';

const path = folderWith({ 'pages.jsonl': '{"title":"cat","text":"hay"}\n{"title":"hay","text":"cat"}\n' });

async function warningsOf(work) {
  const warnings = [];
  const note = ({ message }) => warnings.push(message);
  process.on('warning', note);
  await work();
  await nextTurn();
  process.off('warning', note);
  return warnings;
}

test('an option of another name is warned of once, and a field of the caller is not', async () => {
  const warnings = await warningsOf(() => {
    for (let n = 0; n < 2; n++) compile(['a'], { ignoreCase: true, wholeWord: true, owner: 'me' });
    return [...join(['a'], ['a'], { type: 'left' })];
  });
  assert.deepEqual(
    warnings.map((message) => message.split('use ')[1]),
    ["flags: 'i'", 'wholeWords', 'how'],
  );
});

test('a join searches the field that its reader was given, from a path or a URL', async () => {
  for (const input of [path('pages.jsonl'), pathToFileURL(path('pages.jsonl'))]) {
    const rows = await collect(joinAsync(readDocuments(input, { text: 'title' }), ['cat']));
    assert.deepEqual(
      rows.map(({ documentIndex }) => documentIndex),
      [0],
    );
  }
});

test('the chunks of a file are warned of', async () => {
  const warnings = await warningsOf(() => collect(joinAsync(createReadStream(path('pages.jsonl')), ['cat'])));
  assert.match(warnings.join(), /readDocuments/);
});

test("a set's methods work without it", () => {
  const { test: matches, extract } = compile(['cat']);
  assert.deepEqual(['cat', 'hay'].filter(matches), ['cat']);
  assert.deepEqual(
    ['hay', 'cat'].map(extract).map(({ length }) => length),
    [0, 1],
  );
});

test('a promise or an async source is named as such', () => {
  assert.throws(() => [...join(Promise.resolve([]), ['a'])], /promise: await it/);
  assert.throws(() => [...join(['a'], Promise.resolve([]))], /promise: await it/);
  assert.throws(() => [...join(readDocuments(path('pages.jsonl')), ['a'])], /use joinAsync/);
});

test('a source is closed by a return or an abort before the first row is asked for', async () => {
  const [returned, aborted] = [0, 1].map(() => createReadStream(path('pages.jsonl')));
  await joinAsync(returned, ['a']).return();
  const controller = new AbortController();
  joinAsync(aborted, ['a'], { signal: controller.signal });
  controller.abort();
  await nextTurn();
  assert.deepEqual([returned.destroyed, aborted.destroyed], [true, true]);
});
