import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { documentPieces } from '../../dist/io/document-pieces.js';
import { InputError, readDocuments, readPatterns } from '../../dist/io/index.js';
import { Records } from '../../dist/io/records.js';
import { chunked } from './files.js';

const WORDS = [
  'a',
  'text',
  'é',
  '€5',
  'x,y',
  'p;q',
  '"',
  '""',
  ' ',
  '\n',
  '\t',
  '<b>',
  '&amp;',
  '\\',
  '{',
  ']',
  '😀',
  'м',
];
const NOISE = [
  '"',
  '\n',
  '\r',
  ',',
  '<',
  '>',
  '{',
  '}',
  '[',
  ']',
  '\\',
  '\0',
  '\xff',
  '\xc3',
  '&',
  '</page>',
  '<![CDATA[',
  '<!--',
  ...['\\u', '\\ud800', '0', '-', 'e', ':', ' ', '\t', 'null', '"Text":1,', '"text":"x",', '&#', '\ufeff'],
];

const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
const ENTITIES = { '<': 'lt', '>': 'gt', '&': 'amp', '"': 'quot', é: '#233' };
const xml = (text) => text.replace(/[<>&"é]/g, (char) => `&${ENTITIES[char]};`);
const table = (delimiter, cell) => (texts) =>
  ['text', ...texts].map((text, i) => `${i || 'id'}${delimiter}${cell(text)}\n`).join('');
const escapedAll = (json) =>
  json.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

const WRITERS = {
  jsonl: (texts) =>
    texts
      .map((text, i) =>
        JSON.stringify({ ...(i % 3 && { n: [-1.5e30 * i, true, { text: false }, null, []] }), text, id: i }),
      )
      .map((line, i) => `${i % 2 ? escapedAll(line) : line}\n`)
      .join(''),
  json: (texts) =>
    `${JSON.stringify(
      texts.map((text) => ({ text, more: [{}] })),
      null,
      1,
    )}\n`,
  csv: table(',', (text) => (text.length % 2 || /["\n,]/.test(text) ? quoted(text) : text)),
  tsv: table('\t', quoted),
  lines: (texts) => `${texts.join('\n')}\n`,
  mediawiki: (texts) =>
    `<mediawiki>\n${texts.map((t) => `<page><revision><text\n a="b">${xml(t)}</text></revision></page><!-- \n> -->\n`).join('')}</mediawiki>\n`,
};

const SAVERS = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\ufeff${text}`),
  (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
  (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  (text) => gzipSync(text),
];

/** The records, and the message of the InputError that ended them, if one did. */
async function outcome(read) {
  const records = [];
  try {
    for await (const record of await read()) records.push(record);
    return { records };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    assert.match(error.message, /^the stream, line \d+: \S/);
    return { records, error: error.message };
  }
}

/** The texts as a join gets them: in batches, straight from the bytes. */
async function* batchTexts(input, options) {
  for await (const piece of documentPieces([input], options)) {
    const { batch, error } = new Records(piece).texts(Buffer.alloc(100));
    for (let i = 0; i < batch.count; i++)
      yield batch.starts[i] > batch.ends[i]
        ? null
        : Buffer.from(batch.bytes.subarray(batch.starts[i], batch.ends[i]));
    if (error) throw error;
  }
}

/** A file reads back as written, any chunking gives the same, and any bytes give records or a clear error. */
export async function checkReaders(random) {
  const format = random.pick(Object.keys(WRITERS));
  const texts = random.list(
    random.between(1, 40),
    () => `t${random.list(random.between(0, random.pick([5, 5, 40])), () => random.pick(WORDS)).join('')}`,
  );
  let bytes = random.pick(SAVERS)(WRITERS[format](texts));
  const archive = bytes[0] === 0x1f;
  const damage = random.pick([0, 0, 1, 1, 2, 20]);
  for (let n = 0; n < damage; n++) {
    const at = random.between(0, bytes.length);
    const rest = random.chance(0.1) ? [] : [bytes.subarray(at + random.between(0, 3))];
    bytes = Buffer.concat([bytes.subarray(0, at), Buffer.from(random.pick(NOISE), 'latin1'), ...rest]);
  }
  const options = {
    format: damage > 0 && random.chance(0.3) ? random.pick([undefined, ...Object.keys(WRITERS)]) : format,
    onWarning() {},
  };
  const most = random.pick([1, 3, 50]);
  const [plain, batched] = [
    await outcome(() =>
      readDocuments(
        chunked(bytes, () => Infinity),
        options,
      ),
    ),
    await outcome(() =>
      batchTexts(
        chunked(bytes, () => Infinity),
        options,
      ),
    ),
  ];
  assert.deepEqual(batched, {
    ...plain,
    records: plain.records.map(({ text }) => (text === null ? null : Buffer.from(text))),
  });
  for (const read of [
    (input) => readDocuments(input, options),
    (input) => readPatterns(input, { ...options, column: 'text' }),
  ]) {
    const whole = await outcome(() => read(chunked(bytes, () => Infinity)));
    const inPieces = await outcome(() => read(chunked(bytes, () => random.between(1, most))));
    // zlib drops what it has unpacked of the chunk in which it meets damage.
    if (archive && whole.error) assert.ok(inPieces.error);
    else assert.deepEqual(inPieces, whole);
    if (damage > 0) continue;
    const written =
      format === 'lines' ? texts.flatMap((text) => text.split('\n')).filter((line) => line.trim()) : texts;
    assert.deepEqual([whole.error, whole.records.map(({ text }) => text)], [undefined, written]);
  }
}
