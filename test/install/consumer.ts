// Compiled against the installed package, without Node's types, beside the consumers of released versions.
import {
  type Condition,
  compile,
  compileAsync,
  join,
  load,
  type Match,
  type PatternSet,
  type Rule,
} from 'resieve';
import { readDocuments } from 'resieve/io';

const set: PatternSet = await compileAsync(['cat'], { wholeWords: true });
set.replace('a cat', 'dog') satisfies string;
set.replace(new Uint8Array(1), (match) => match.text) satisfies Uint8Array;
load<{ pattern: string; id: number }>(set.save()).patterns[0].id satisfies number;
['a cat'].filter(set.test).flatMap((text) => set.extract(text)) satisfies Match[];
for (const row of join(['a'], set, { pick: 'first', detail: 'count' })) row.count satisfies number;
for await (const { text } of readDocuments(new URL('file:///pages.jsonl'))) if (text) set.match(text);
// @ts-expect-error: one pattern is no list of them
compile('cat');

const when: Condition = { all: ['a OR b', /c/, { not: { pattern: 'd', field: 'title' } }] };
const rules = compile([{ when, label: 'x' }] satisfies (Rule & { label: string })[]);
rules.find({ title: 'd', n: 1 })[0].field satisfies string | undefined;
for (const row of join([{ title: 'd' }], rules)) [row.document.title, row.pattern.label] satisfies string[];
compile(['a', { when: { any: ['a', 'b'], atLeast: 2 } }]).explain([{}]).patterns[1].why?.holds satisfies
  | boolean
  | null
  | undefined;
// @ts-expect-error: a list is no condition
compile([{ when: ['a'] }]);
