// Compiled against the installed package: the declarations must load, and row types must narrow.
import { CompileError, compile, join, joinAsync, type Match, type Row } from 'resieve';
import { readDocuments, readPatterns } from 'resieve/io';

const documents = [{ id: 1, body: 'a cat' }];
const set = compile([{ pattern: 'cat', label: 'pet' }]);

for (const row of join(documents, set, { text: 'body' })) {
  [row.document.id, row.pattern.label, row.patternIndex] satisfies [number, string, number];
  // @ts-expect-error: there is a count only where it was asked for
  row.count;
}
for (const row of join(documents, set, { how: 'left', text: (document) => document.body, detail: 'count' })) {
  [row.document.id, row.count] satisfies [number, number];
  // @ts-expect-error: the pattern may be null
  row.pattern.label;
  if (row.pattern !== null) row.patternIndex satisfies number;
}
for (const row of join(documents, [/cat/], { how: 'right', text: 'body', detail: 'all' })) {
  [row.pattern.source, row.matches] satisfies [string, Match[]];
  // @ts-expect-error: the document may be null
  row.document.id;
}
for (const row of join(['a'], ['a'], { how: 'anti' })) row.pattern satisfies null;
[...join(['a'], ['a'], { how: 'full' })] satisfies Row<string, string>[];
// @ts-expect-error: the documents have no such field
join(documents, set, { text: 'title' });

for await (const row of joinAsync(readDocuments('-'), await readPatterns('patterns.txt'), { workers: 2 })) {
  row.pattern.pattern satisfies string;
}
new CompileError([]).problems satisfies readonly { index: number }[];
