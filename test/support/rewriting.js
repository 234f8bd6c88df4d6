// What must hold of any file that the command's jobs read or rewrite.
import assert from 'node:assert/strict';
import { rmSync } from 'node:fs';
import { compile } from '../../dist/index.js';
import { documentPieces } from '../../dist/io/document-pieces.js';
import { readDocuments } from '../../dist/io/index.js';
import { pieceCrew } from '../../dist/jobs/dispatch.js';
import { FileJoin } from '../../dist/jobs/file-join.js';
import { replaceInFiles } from '../../dist/jobs/file-replace.js';
import { chunked, collect, folderWith } from './files.js';
import { naive } from './oracle.js';
import { wayToSave } from './saved-files.js';

const PATTERNS = [
  'cat',
  '(a)(.)',
  '\\s+',
  '"',
  '[^a-z]',
  '(?s).+',
  '^.',
  '(.)(.)$',
  '(\\S+) (\\S+)',
  '\\t|\\n',
];

const onWarning = () => {};

async function gathered(results, crew) {
  const parts = [];
  try {
    for await (const bytes of results) parts.push(Buffer.from(bytes));
  } finally {
    await crew.close();
  }
  return Buffer.concat(parts);
}

export function rewritten(sources, set, replacement, options, workers = 0) {
  const crew = pieceCrew(workers);
  return gathered(
    replaceInFiles(sources, set, crew, { ...options, replacement, prefer: 'longest', onWarning }),
    crew,
  );
}

const smallSizes =
  (random, { length }) =>
  () =>
    random.between(1, 60 + (length >> 4));

const piped = (random, bytes) =>
  chunked(bytes, random.chance(0.5) ? () => Infinity : smallSizes(random, bytes));

/** The records of `bytes`, whose encoding is named, since a rewritten file may no longer show it. */
function recordsOf(bytes, { options, encoding }) {
  return collect(readDocuments([[bytes]], { ...options, encoding: encoding.name, onWarning }));
}

/** As the readers find a path, but written plainly for the records of saved-files.js. */
function setText(record, column, text) {
  if (column === 'u.bio') record.u.bio = text;
  if (column === 'a.1') record.a[1] = text;
  if (column === 'a.b.c') record['a.b'].c = text;
  return Object.assign(record, { [column]: text });
}

const filled = (texts) => texts.flatMap((text) => text.split('\n')).filter((line) => line.trim());

/** What may be refused: a plain TSV cannot hold every text, and a pipe may show its code page too late. */
function mayRefuse({ message }, way) {
  return (
    (way.isAmbiguous && /quotes .*are read as text/.test(message)) ||
    (way.encoding.name === 'windows-1252' && /turns out to be windows-1252/.test(message))
  );
}

/** A TSV file with quoting that is not read as such gets a warning, upon which its user gives the option. */
async function heedWarnings(way, files) {
  if (!way.isAmbiguous || !way.hasQuoting) return;
  let isWarned = false;
  for (const { stored, texts } of files) {
    const hear = ({ message }) => {
      isWarned ||= message.includes('--quotes');
    };
    const records = await collect(readDocuments([[stored]], { ...way.options, onWarning: hear })).catch(hear);
    if (!isWarned)
      assert.deepEqual(
        records.map(({ text }) => text),
        texts,
      );
  }
  if (isWarned) Object.assign(way, { isAmbiguous: false, options: { ...way.options, quotes: 'csv' } });
}

/** Gives whether the last rewriting was done, and not refused. */
export async function checkRewriting(random) {
  const way = wayToSave(random);
  const files = random.list(way.joins && random.chance(0.3) ? 2 : 1, way.file);
  const [file] = files;
  await heedWarnings(way, files);
  const { format, column = 'text', options } = way;
  const rewrite = (patterns, replacement, given = [file]) =>
    rewritten(
      given.map(({ stored }) => piped(random, stored)),
      compile(patterns),
      replacement,
      way.showsFormat && random.chance(0.5) ? { ...options, format: undefined } : options,
    );
  const same = (actual, expected, what) =>
    assert.equal(
      actual.toString('latin1'),
      expected.toString('latin1'),
      `${what}: ${JSON.stringify([options, actual.toString('latin1'), expected.toString('latin1')])}`,
    );

  const texts = (await recordsOf(file.bytes(), way)).map((record) => record[column].toWellFormed());
  if (!way.isAmbiguous) assert.deepEqual(texts, format === 'lines' ? filled(file.texts) : file.texts);
  same(await rewrite(['never'], 'X'), file.bytes(), 'no match keeps every byte');
  const patterns = random.list(random.between(1, 2), () => random.pick(PATTERNS));
  if (!way.isAmbiguous) {
    same(await rewrite(patterns, '$&'), file.bytes(), 'a match in its own place keeps every byte');
    same(await rewrite(['cat'], 'X'), file.bytes('X'), 'only the bytes of a match change');
  }

  const replacement = random
    .list(random.between(0, 3), () => random.pick([...way.chars, '$&', '$2$1']))
    .join('');
  let result;
  try {
    result = await rewrite(patterns, replacement, files);
  } catch (error) {
    // A file without a line end has got LF for a new line break, before the next showed CR.
    const hasAssumedLf =
      files.length > 1 && replacement.includes('\n') && !/[\r\n]/.test(files[0].texts.join('\n'));
    if (mayRefuse(error, way) || (hasAssumedLf && /its lines end in/.test(error.message))) return false;
    throw error;
  }
  const set = compile(patterns);
  const replaced = (text) => set.replace(text, replacement);
  // A file with nothing but ASCII is rightly taken for UTF-8.
  const isPlain = way.encoding.name === 'windows-1252' && files[0].bytes().every((byte) => byte < 0x80);
  if (isPlain && files.length > 1) return false;
  const actual = await recordsOf(result, isPlain ? { options, encoding: { name: 'utf-8' } } : way);
  const context = JSON.stringify({
    patterns,
    replacement,
    options,
    files: files.map((one) => one.bytes().toString('latin1')),
    result: result.toString('latin1'),
  });
  if (format === 'lines') {
    const lines = files.flatMap((one) => one.texts).flatMap((text) => text.split('\n'));
    assert.deepEqual(
      actual.map(({ text }) => text),
      filled(lines.map(replaced)),
      context,
    );
  } else {
    const before = (await Promise.all(files.map((one) => recordsOf(one.bytes(), way)))).flat();
    const expected = before.map((record) => setText(record, column, replaced(record[column])));
    // A lone column without quoting cannot show a blank text.
    const shown = (records) =>
      records.filter((record) => !way.isAmbiguous || record.id || record.text.trim());
    assert.deepEqual(shown(actual), shown(expected), context);
  }
  return true;
}

/** Rows and rewritten bytes are the same with and without threads, and from a file, a pipe or a folder. */
export async function checkWaysIn(random) {
  const way = wayToSave(random);
  const file = way.file();
  await heedWarnings(way, [file]);
  const [{ column = 'text', options }, { stored, bytes }] = [way, file];
  const patterns = random.list(3, () => random.pick(PATTERNS));
  const { match } = naive(patterns);
  const expected = (await recordsOf(bytes(), way)).flatMap((record) =>
    match(record[column]).map((pattern) => [record[column], pattern + 1]),
  );
  const path = folderWith({ data: stored });
  const shape = {
    kind: { how: 'inner', pick: 'all', fields: [] },
    format: 'jsonl',
    idField: 'id',
    documentColumns: [column, 'line'],
    patternColumns: [],
  };
  const inChunks = () => chunked(stored, smallSizes(random, stored));
  const outputs = [];
  for (const [source, workers] of [
    [path('data'), 0],
    [path(), 0],
    [inChunks(), 0],
    [random.pick([inChunks(), path()]), 2],
  ]) {
    const crew = pieceCrew(workers);
    const join = new FileJoin(compile(patterns), shape, crew);
    outputs.push(
      String(await gathered(join.rows(documentPieces([source], { ...options, onWarning }), onWarning), crew)),
    );
  }
  for (const output of outputs) assert.equal(output, outputs[0]);
  const rows = outputs[0]
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line));
  assert.deepEqual(
    rows.map((row) => [row[`document_${column}`], row.pattern_id]),
    expected,
  );

  const outcome = (source, workers) =>
    rewritten([source], compile(patterns), '<$&>', options, workers).catch(
      ({ line, reason }) => assert.ok(way.isAmbiguous) ?? [line, reason],
    );
  assert.deepEqual(await outcome(inChunks(), 2), await outcome(path('data'), 0));
  rmSync(path(), { recursive: true });
}
