// Files as people save them: every format, line end and encoding. It shares no code with the readers.
import { gzipSync } from 'node:zlib';

/** In a text, these stand for the word that is planted, and for bytes that are no character. */
export const [WORD, ODD] = ['\ue000', '\ue001'];

const hex = (text) => Buffer.from(text, 'hex');
const byTable = (table) => (text) =>
  Buffer.concat([...text].map((char) => (table[char] ? hex(table[char]) : Buffer.from(char))));
const utf16 = (text) => Buffer.from(text.replaceAll(ODD, '\udc00'), 'utf16le');

const WIDE = ['é', 'м', '表', '😀'];

/** `name` reads it back. With `named` it must be given, and with `start` a file begins so. */
const ENCODINGS = [
  { name: 'utf-8', chars: WIDE, encode: byTable({}) },
  { name: 'utf-8', chars: [...WIDE, ODD], start: '\ufeff', encode: byTable({ [ODD]: 'ff' }) },
  { name: 'utf-8', named: true, chars: [...WIDE, ODD], encode: byTable({ [ODD]: 'e282' }) },
  { name: 'utf-16le', chars: [...WIDE, ODD], start: '\ufeff', encode: utf16 },
  { name: 'utf-16be', chars: [...WIDE, 'ਊ'], start: '\ufeff', encode: (text) => utf16(text).swap16() },
  { name: 'utf-16le', named: true, chars: [...WIDE, 'ਊ', 'Ā'], encode: utf16 },
  { name: 'windows-1252', chars: ['aé', 'a€'], encode: byTable({ é: 'e9', '€': '80' }) },
  { name: 'windows-1251', named: true, chars: ['м', '€'], encode: byTable({ м: 'ec', '€': '88' }) },
  // Their second bytes can be a backslash or a brace.
  {
    name: 'shift_jis',
    named: true,
    chars: ['м', '表', 'ｱ'],
    encode: byTable({ м: '847d', 表: '955c', ｱ: 'b1' }),
  },
  { name: 'gb18030', named: true, chars: ['é', '乗'], encode: byTable({ é: 'a8a6', 乗: '815c' }) },
];

const ASCII = ['a', 'b', ' ', ' ', '"', ',', ';', '\t', '\n', '\\', '/', '<', '>', '&', '{', ']'];

const unitEscape = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** A string of JSON, with a spelling of its own for each character. */
function jsonString(text, random) {
  const spell = (char) => {
    if (char === WORD) return char;
    if (char === ODD) return random.pick([ODD, '\\ud83d']);
    if (random.chance(0.3)) return char === '/' ? '\\/' : char.replace(/[\s\S]/g, unitEscape);
    return JSON.stringify(char).slice(1, -1);
  };
  return `"${[...text].map(spell).join('')}"`;
}

/** By the name for --text: a record, given its text, a decoy and its id. */
const JSON_RECORDS = {
  text: (text, other, id) =>
    `{"id":${id}, "n":[1.10,{"text":${other}}],"${id % 3 ? 'text' : 'Text'}" : ${text},"z":${other}}`,
  'u.bio': (text, other, id) =>
    `{"bio":${other},"u":{"BIO":${other},"bio":${text},"Bio":${other}},"id":${id}}`,
  'a.1': (text, other, id) => `{"id":${id},"a":[${other}, ${text},[${other}]]}`,
  'a.b.c': (text, other, id) => `{"id":${id},"a":{"c":${other}},"a.b":{"c":${text}}}`,
};

const json =
  (format, frame, showsFormat = true) =>
  (random) => {
    const column = random.pick(Object.keys(JSON_RECORDS));
    const record = ({ text, other, id }) =>
      JSON_RECORDS[column](jsonString(text, random), jsonString(other, random), id);
    return {
      format,
      column,
      joins: format === 'jsonl',
      showsFormat,
      write: (rows) => frame(rows.map(record)),
    };
  };

const quoted = (text) => `"${text.replaceAll('"', '""')}"`;

/** `quoting` is when a cell gets quotes. */
const table = (format, delimiter, quoting) => (random) => {
  const names = delimiter
    ? random.pick([
        ['id', 'text', 'other'],
        ['Text', 'id'],
        ['', 'id', quoting === 'never' ? 'other' : 'the\nother', 'text'],
      ])
    : ['text'];
  const title = names.length > 2 ? random.pick(['', '', 'My export\n\n']) : '';
  const cell = (text) => {
    if (quoting === 'never') return text.replace(/[\t\n]/g, '_');
    const needsQuotes = /["\n]|^ |[ \t]$/.test(text) || text.includes(delimiter.trim() || delimiter || ',');
    const lone = names.length === 1 && !text.trim();
    return quoting === 'always' || needsQuotes || lone ? quoted(text) : text;
  };
  const line = (cells) => `${cells.map(cell).join(delimiter)}\n`;
  const row = (record) => line(names.map((name) => String(record[name.toLowerCase()] ?? record.other)));
  return {
    format,
    column: 'text',
    joins: true,
    /** Without quotes in its header, a TSV file's rows can be read in two ways. */
    isAmbiguous: format === 'tsv' && quoting !== 'always',
    showsFormat: names.length > 1 && !title && delimiter !== ', ',
    hasQuoting: quoting !== 'never',
    write: (rows) => title + line(names) + rows.map((one) => row(one) + random.pick(['', '', '\n'])).join(''),
  };
};

const ENTITIES = {
  '<': ['&lt;', '&#60;'],
  '>': ['&gt;'],
  '&': ['&amp;'],
  '"': ['"', '&quot;'],
  é: ['é', '&#xe9;'],
};

function dump(random) {
  const xml = (text) => [...text].map((char) => random.pick(ENTITIES[char] ?? [char])).join('');
  const page = ({ id, text, other }) =>
    `<page><title>${xml(other)}</title><id>${id}</id>\n<revision><text a='>"'>${xml(text)}</text></revision></page>\n`;
  return {
    format: 'mediawiki',
    showsFormat: true,
    column: 'text',
    write: (rows) => `<mediawiki>\n${rows.map(page).join('')}</mediawiki>\n`,
  };
}

const LAYOUTS = [
  () => ({ format: 'lines', joins: true, write: (rows) => rows.map(({ text }) => `${text}\n`).join('') }),
  json('jsonl', (records) => `${records.join('\n')}\n`),
  json('json', (records) => `[\n ${records.join(',\n ')}\n]\n`),
  json('json', (records) => `[${records}]\n`),
  json('json', (records) => `{"count":1,\n"data":[${records}]}\n`, false),
  table('csv', ',', 'needed'),
  table('csv', ';', 'always'),
  table('csv', ', ', 'needed'),
  table('csv', '', 'needed'),
  table('tsv', '\t', 'always'),
  table('tsv', '\t', 'needed'),
  table('tsv', '\t', 'never'),
  table('tsv', '', 'needed'),
  dump,
];

/** A way to save files. Each of its `file`s has `texts`, and its `bytes` for any plain word in the place of WORD. */
export function wayToSave(random) {
  const layout = random.pick(LAYOUTS)(random);
  const encoding = random.pick(ENCODINGS);
  const lineEnd = random.pick(['\n', '\n', '\r\n', '\r']);
  const chars = [...ASCII, ...encoding.chars];
  const text = () =>
    random.list(random.between(0, 8), () => (random.chance(0.2) ? WORD : random.pick(chars))).join('');
  const file = () => {
    const rows = random.list(random.between(1, 8), (id) => ({
      id: id + 1,
      text: text(),
      other: text().replaceAll(WORD, 'cat'),
    }));
    // The readers cut a line of this length, wherever that falls.
    if (random.chance(0.003))
      rows[0].text = `${rows[0].text.replaceAll('\n', '')}${text().replaceAll('\n', '')} a,`.repeat(100_000);
    // A first line of a few bytes does not show its encoding.
    if (layout.format === 'lines') rows[0].text = `first${rows[0].text}`;
    const written = layout.write(rows).slice(0, random.chance(0.3) ? -1 : undefined);
    // A spreadsheet on a Mac keeps LF inside a cell.
    const ends = layout.format === 'csv' && random.chance(0.5) ? /("[^"]*")|\n/g : /()\n/g;
    const saved = (encoding.start ?? '') + written.replace(ends, (_, cell) => cell || lineEnd);
    const texts = rows.map((row) => row.text.replaceAll(WORD, 'cat').replaceAll(ODD, '\ufffd'));
    const bytes = (word = 'cat') => encoding.encode(saved.replaceAll(WORD, word));
    return { texts, bytes, stored: random.chance(0.1) ? gzipSync(bytes()) : bytes() };
  };
  const options = {
    format: layout.format,
    text: layout.column,
    encoding: encoding.named ? encoding.name : undefined,
  };
  return { ...layout, options, encoding, lineEnd, chars: chars.filter((char) => !char.includes(ODD)), file };
}
