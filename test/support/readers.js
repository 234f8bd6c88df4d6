import assert from 'node:assert/strict';
import { gzipSync } from 'node:zlib';
import { InputError, readDocuments, readPatterns } from 'resieve/io';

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
];

const quoted = (text) => `"${text.replaceAll('"', '""')}"`;
const xml = (text) => text.replace(/[<>&]/g, (char) => `&#${char.charCodeAt(0)};`);
const table = (delimiter) => (texts) =>
  `id${delimiter}text\n${texts.map((t, i) => `${i}${delimiter}${quoted(t)}\n`).join('')}`;

const WRITERS = {
  jsonl: (texts) => texts.map((text) => `${JSON.stringify({ text })}\n`).join(''),
  json: (texts) =>
    `${JSON.stringify(
      texts.map((text) => ({ text, more: [{}] })),
      null,
      1,
    )}\n`,
  csv: table(','),
  tsv: table('\t'),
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

async function* chunked(bytes, nextSize) {
  for (let at = 0; at < bytes.length; ) {
    const chunk = bytes.subarray(at, at + nextSize());
    at += chunk.length;
    yield chunk;
  }
}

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

/** A file reads back as written, any chunking gives the same, and any bytes give records or a clear error. */
export async function checkReaders(random) {
  const format = random.pick(Object.keys(WRITERS));
  const texts = random.list(
    random.between(1, 40),
    () => `t${random.list(random.between(0, 5), () => random.pick(WORDS)).join('')}`,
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
  };
  const most = random.pick([1, 3, 50]);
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
