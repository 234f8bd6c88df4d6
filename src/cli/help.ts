export const HELP = `resieve joins many regular expressions with many documents.

Usage:
  resieve join PATTERNS [DOCUMENTS...] [options]      which patterns match which documents
  resieve explain PATTERNS [DOCUMENTS...] [options]   how each pattern is run, and at what cost

PATTERNS is a file: one a line, CSV, TSV, JSON or JSON Lines. DOCUMENTS are files (those formats or
a MediaWiki dump, also as .gz or .bz2), folders, or - for standard input, which is join's default.

Rows:
  --how KIND               inner (default), left, right, full, semi or anti
  --detail WHAT            add count, or the first or all matched texts: count, first, all
  --document-columns A,B   carry these fields of the documents into the rows
  --pattern-columns A,B    carry these fields of the patterns into the rows
  --group                  one row a document, with its patterns as a list
  --format FORMAT          table, jsonl or csv; for explain, text or json
                           (default: a table on a terminal, else by --output's name, else jsonl)
  -o, --output FILE        write here; the file is replaced only if the run succeeds

Patterns:
  --flags FLAGS            of i, m and s, for patterns that name none of their own
  --anchor WHERE           unanchored (default), start or both
  --literal                take the patterns as plain text
  --backtracking           run lookarounds and backreferences on RegExp, without linear time
  --on-invalid ACTION      throw (default), or skip bad patterns with a warning
  --pattern-column NAME    the field that holds the pattern (default: pattern)
  --pattern-format FORMAT  lines, csv, tsv, json or jsonl (default: by name, then by content)

Documents:
  --text FIELD             the field that holds the text (default: text)
  --input-format FORMAT    as --pattern-format, or mediawiki
  --encoding NAME          of all input (default: UTF-8, UTF-16 or Windows-1252, by content)

Speed:
  --workers N              threads; 0 is the main thread alone (default: auto)
  --sample FILE            typical documents, for a better first plan

  -h, --help               show this text
  --version                show the version

Examples:
  resieve join topics.txt pages.jsonl --how left
  resieve join rules.csv enwiki.xml.bz2 --document-columns title --detail count -o counts.csv
  cat access.log | resieve join bots.txt --how semi --document-columns text
  resieve explain rules.csv pages.jsonl

The exit status is 0 if the join ran, whatever matched, and 2 on an error.
`;
