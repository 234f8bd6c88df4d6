// The text of --help, for a terminal of any width.

/** A line is a heading or a paragraph, or a term and what it means. */
const HELP: readonly (string | readonly [string, string])[] = [
  'resieve joins many regular expressions with many documents.',
  '',
  'Usage:',
  ['resieve join PATTERNS [DOCUMENTS...]', 'which patterns match which documents'],
  ['resieve replace PATTERNS [FILES...]', 'put text in place of matches, as sed does'],
  ['resieve compile PATTERNS -o FILE', 'save a set, which serves as PATTERNS'],
  ['resieve explain PATTERNS [DOCUMENTS...]', 'how the patterns are run, and at what cost'],
  '',
  'PATTERNS is a file: one a line, CSV, TSV, JSON or JSON Lines. A record there has a pattern, or a rule in its field when. DOCUMENTS are files (those formats or a MediaWiki dump, also as .gz, .bz2, .xz or .zst), folders, or - for standard input, which is the default.',
  '',
  'Patterns:',
  ['-e, --regexp PATTERN', 'a pattern, in place of PATTERNS; may be repeated'],
  [
    '--when QUERY',
    'a rule, such as \'amazon AND NOT Memo:"gift card"\', in place of PATTERNS; may be repeated',
  ],
  ['-f, --file FILE', 'a file of patterns, in place of PATTERNS; may be repeated'],
  ['-i, --ignore-case', 'for every pattern'],
  ['-w, --whole-words', 'no word character may stand beside a match, in any script'],
  ['-x, --line-regexp', 'a match must be the whole text: --anchor both'],
  ['-F, --literal', 'take the patterns as plain text'],
  ['--ignore-accents', 'read texts and patterns without their accents'],
  ['--flags FLAGS', 'of i, m, s, w and d, for patterns that name none of their own'],
  ['--anchor WHERE', 'unanchored (default), start or both'],
  ['--backtracking', 'run lookarounds and backreferences on RegExp, without linear time'],
  ['--on-invalid ACTION', 'throw (default), or skip bad patterns with a warning'],
  ['--pattern-column NAME', 'the field that holds the pattern (default: pattern)'],
  ['--when-column NAME', "the field that holds a rule's query (default: when); with lines, each is a query"],
  ['--allow-missing-fields', 'only warn of a field that a rule names and no document has'],
  ['--pattern-format FORMAT', 'lines, csv, tsv, json or jsonl (default: by name, then by content)'],
  '',
  'Documents:',
  ['--text FIELD', 'the field that holds the text, such as user.bio (default: text); may be repeated'],
  ['--input-format FORMAT', 'as --pattern-format, or mediawiki'],
  ['--encoding NAME', 'of all input (default: UTF-8, UTF-16 or Windows-1252, by content)'],
  ['--no-header', 'a CSV file that does not name its column is one column of data'],
  ['--quotes HOW', "a table's quotes are csv quoting, or text (default: by the file)"],
  '',
  'Rows:',
  ['--how KIND', 'inner (default), left, right, full, semi or anti'],
  ['-v, --invert-match', 'the documents that nothing matches: --how anti'],
  [
    '--pick WHICH',
    'all (default); first: only the first pattern that matches; longest: only matches that do not overlap',
  ],
  ['--detail WHAT', 'add the count, the first or all matched texts, or spans with offsets and groups'],
  ['--id FIELD', "the field that holds a document's id (default: id, or else its number)"],
  ['--document-columns A,B', 'carry these fields of the documents into the rows; any has file and line'],
  ['--pattern-columns A,B', 'carry these fields of the patterns into the rows'],
  ['--group', 'one row a document, with its patterns as a list'],
  ['--totals', 'one row a pattern, with its number of documents'],
  ['-q, --quiet', 'no rows: the exit status is 0 if there is one, and 1 if not'],
  [
    '--format FORMAT',
    "table, jsonl, json (one array), csv, tsv, or lines as grep prints them (default: a table on a terminal, else by --output's name, else jsonl); for explain, text or json",
  ],
  [
    '-o, --output FILE',
    'write here, packed if it ends in .gz; the file is replaced only if the run comes to its end',
  ],
  '',
  'Replacing:',
  ['--replacement TEXT', "with $1, $<name>, $& and $$ (default: each pattern's field replacement)"],
  ['--prefer WHICH', 'of matches that start together: longest (default), or order'],
  ['--text FIELD', 'rewrite this one field of JSON, CSV or TSV, and not whole lines'],
  '',
  'Other:',
  ['--workers N', 'threads; 0 is the main thread alone (default: auto)'],
  ['--sample FILE', 'typical documents, for a better first plan'],
  ['--all', 'list every pattern in explain, and every bad one'],
  ['--why ID', 'explain why each rule holds for the document with this id, or does not'],
  ['-h, --help', 'show this text'],
  ['--version', 'show the version'],
  '',
  'Examples:',
  '  resieve join topics.txt pages.jsonl --how left',
  '  resieve join rules.csv enwiki.xml.bz2 --detail count -o counts.csv',
  '  resieve join -iw -e cat -e dog notes.txt --format lines',
  '  resieve replace typos.csv draft.txt -o corrected.txt',
  '',
  'The exit status is 0 if the command ran, whatever matched, and 2 on an error or if a file could not be read.',
];

const TERM_WIDTH = 27;
const MIN_TEXT_WIDTH = 30;

function wrap(text: string, width: number, indent: string): string {
  const lines = [''];
  for (const word of text.trim().split(' ')) {
    const last = lines[lines.length - 1];
    if (last && indent.length + last.length + 1 + word.length > width) lines.push(word);
    else lines[lines.length - 1] = last ? `${last} ${word}` : word;
  }
  return lines.map((line) => indent + line).join('\n');
}

export function helpText(width: number): string {
  const roomy = width >= TERM_WIDTH + MIN_TEXT_WIDTH;
  const lines = HELP.map((line) => {
    if (typeof line === 'string') return wrap(line, width, line.startsWith(' ') ? '  ' : '');
    const [term, meaning] = [
      wrap(line[0], width, '  '),
      wrap(line[1], width, ' '.repeat(roomy ? TERM_WIDTH : 6)),
    ];
    return roomy && term.length + 2 <= TERM_WIDTH ? term + meaning.slice(term.length) : `${term}\n${meaning}`;
  });
  return `${lines.join('\n')}\n`;
}
