// Knows what people bring along from other query languages, and says what to write here.
import { abbreviate } from '../../common/display.js';
import { asPhrase } from '../source.js';
import { Kind } from './kernel/tokens.js';

const MAX_QUOTED = 40;

export const QUOTE_ADVICE = 'inside a phrase, write a quote twice, with no backslash';

const OPERATORS: readonly (readonly [RegExp, string])[] = [
  [/^(?:and|&&?|\+)$/i, 'AND'],
  [/^(?:or|\|\|?)$/i, 'OR'],
  [/^(?:not|[!-])$/i, 'NOT'],
];

const COMPARISON = /^(?:[!<>=]=?|<>|[=!]?~|I?LIKE|IS|IN|BETWEEN|TO|CONTAINS|MATCHES)$/;
const NOT_COMPARED = 'nothing is compared, so write field:word or field:/pattern/';
const WIDE_COLON = 'only the colon : follows the name of a field';

type Habit = readonly [symptom: RegExp, onlyWithoutField: boolean, advice: string];

/** Marks that only look like those of a query. */
const LOOKALIKES: readonly Habit[] = [
  [/^['“”„‘’‚«»‹›「『＂`]/, false, 'only straight double quotes make a phrase'],
  [/^(?:AND|OR|NOT)?（|^[^（]*）/, false, 'only the brackets ( and ) make a group'],
  [/^.+：./, true, WIDE_COLON],
];

/** Each has a character that makes an `OddWord` in ./kernel/tokens. Some are harmless after a field. */
const MISREAD: readonly Habit[] = [
  ...LOOKALIKES,
  [/^[<>=]|\d\.\.\d|^[\d.]{7,}\/\d+$/, false, NOT_COMPARED],
  [/^[\p{L}\d_.]+!?[<>=]./u, true, NOT_COMPARED],
  [/\||&&|\p{L},\p{L}/u, false, 'write OR or AND'],
  [/^-\p{L}/u, true, 'write NOT to rule a word out'],
  [/^!\p{L}/u, false, 'write NOT to rule a word out'],
  [/^\+\p{L}/u, true, 'leave out the plus'],
  [/^%.|\p{L}%$|\p{L}~\d*$/u, false, 'it is found anywhere in the text, and only as it is spelled'],
  [/^\^.|..\$$|\\\.|\.\+|^\\b.*\\b$/, false, 'a pattern stands between slashes'],
];

function adviceOn(word: string, hasField: boolean, habits: readonly Habit[]): string | undefined {
  return habits.find(([symptom, onlyWithout]) => !(onlyWithout && hasField) && symptom.test(word))?.[2];
}

export function doubtOfWord(word: string, hasField: boolean): string | undefined {
  const advice = adviceOn(word, hasField, MISREAD);
  return (
    advice &&
    `a bare word is plain text, marks and all: ${abbreviate(word, MAX_QUOTED)} (${advice}, or put it in quotes if it is meant so)`
  );
}

/** `/api/id` has flags that can do nothing for it. */
export function doubtOfPattern(source: string, flags: string): string | undefined {
  if (!/[msd]/.test(flags) || !/^[\w-]+$/.test(source)) return undefined;
  const written = `/${abbreviate(source, MAX_QUOTED)}/${flags}`;
  return `${written} is a pattern with the flags ${flags}: for a path, write ${asPhrase(written)}`;
}

const ADJACENT = 'two terms have nothing between them';

/** For a term that follows another. `kind` is that of the `right` token, and `field` stands before the left, or is empty. */
export function adviceOnNeighbours(left: string, right: string, kind: Kind, field: string): string {
  const name = abbreviate(field, MAX_QUOTED);
  const advice = adviceOnPair(left, right, kind, name);
  if (!name || kind === Kind.Field) return advice;
  return `${advice}. A field stands before one term, so two go in brackets: ${name}(...)`;
}

function adviceOnPair(left: string, right: string, kind: Kind, field: string): string {
  if (kind === Kind.Not) return `${ADJACENT}: write AND NOT, or OR NOT`;
  for (const word of [right, left]) {
    const operator = OPERATORS.find(([symptom]) => symptom.test(word))?.[1];
    const joined = operator === 'NOT' && word === right ? 'AND NOT' : operator;
    if (operator) return `${ADJACENT}: write ${joined} for "${word}", or put a whole phrase in quotes`;
  }
  if (COMPARISON.test(right))
    return `${right} is no operator here: ${NOT_COMPARED}, or put a whole phrase in quotes`;
  if (left.endsWith('\\"')) return `${ADJACENT}: ${QUOTE_ADVICE}`;
  const bare = (text: string): string => (/^["/]/.test(text) ? '' : text);
  const lookalike = adviceOn(bare(left), field !== '', LOOKALIKES) ?? adviceOn(bare(right), true, LOOKALIKES);
  if (lookalike) return `${ADJACENT}: ${lookalike}`;
  if (left.endsWith('：')) return `${ADJACENT}: ${WIDE_COLON}`;
  if (/[^,],$/.test(left))
    return `${ADJACENT}: write OR in place of the comma, or put a whole phrase in quotes`;
  const [a, b] = [left, right].map((text) => abbreviate(text.replace(/^\+(?=\p{L})/u, ''), MAX_QUOTED));
  if (kind >= Kind.Word && /^-\p{L}/u.test(b)) return `${ADJACENT}: write AND NOT ${b.slice(1)}, or AND ${b}`;
  if (kind === Kind.Field && /^[^"/)]/.test(a))
    return `${ADJACENT}: put AND or OR between them, or write "${a} ${b.slice(0, -1)}": for one field`;
  if (kind < Kind.Word || /^["/)]/.test(a)) return `${ADJACENT}: put AND or OR between them`;
  const joined = (operator: string): string =>
    field ? `${field}(${a} ${operator} ${b})` : `${a} ${operator} ${b}`;
  return `${ADJACENT}: write ${joined('AND')}, ${joined('OR')}, or ${field}"${a} ${b}"`;
}
