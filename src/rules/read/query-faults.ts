// Says what is wrong with a query, from the token at which the kernel has stopped.
import { i32 } from '../../wasm/machine.js';
import { asPhrase } from '../source.js';
import { BadRule, TOO_DEEP } from './bad-rule.js';
import { adviceOnNeighbours, QUOTE_ADVICE } from './habits.js';
import { Cell, Fault } from './kernel/host.js';
import { Kind, Token } from './kernel/tokens.js';

const PATTERN_ADVICE = 'write \\/ for a slash inside a pattern, and put a path or a URL in quotes';

function wildcardAdvice(word: string): string {
  const escaped = word.replace(/^\*+|\*+$/g, '').replace(/[\\^$.+()[\]{}|/]/g, '\\$&');
  const pattern = escaped.replaceAll('?', '.').replace(/\*+/g, '.*') || '.';
  return `* and ? are no wildcards here: write /${pattern}/ for a pattern, or ${asPhrase(word)} for that very text`;
}

function reasonFor(fault: Fault, query: string, token: number): string {
  const [kind, start, textEnd] = [Token.Kind, Token.Start, Token.TextEnd].map((word) => i32[token + word]);
  const written = (own: number): string => query.slice(i32[own + Token.Start], i32[own + Token.End]);
  switch (fault) {
    case Fault.Wildcard:
      return query[textEnd] === ':'
        ? `a field's name has no wildcards, and a path goes through a list by itself: write ${asPhrase(query.slice(start, textEnd))}: for that very name`
        : wildcardAdvice(query.slice(start, textEnd));
    case Fault.StrayColon:
      return 'a colon must follow the name of a field directly: put text that has one in quotes';
    case Fault.OpenPhrase:
      return `this quote never closes: ${QUOTE_ADVICE}`;
    case Fault.EmptyPhrase:
      return `an empty phrase would match every text: ${query[start - 1] === '\\' ? QUOTE_ADVICE : 'for an empty text, write /^$/'}`;
    case Fault.OpenPattern:
      return `this pattern never closes: ${PATTERN_ADVICE}`;
    case Fault.EmptyPattern:
      return `this pattern is empty: ${PATTERN_ADVICE}`;
    case Fault.BadFlags:
      return `only the flags i, m, s, w and d may follow a pattern: ${PATTERN_ADVICE}`;
    case Fault.EmptyQuery:
      return 'the query is empty';
    case Fault.StrayBracket:
      return 'this bracket closes nothing';
    case Fault.OpenBracket:
      return 'this bracket never closes';
    case Fault.Neighbours: {
      const before = token - 2 * Token.Size;
      const hasField = before >= i32[Cell.Tokens] && i32[before + Token.Kind] === Kind.Field;
      return adviceOnNeighbours(
        written(token - Token.Size),
        written(token),
        kind,
        hasField ? written(before) : '',
      );
    }
    case Fault.NoOperand:
      return `a word, a "phrase" or a /pattern/ is missing${kind >= Kind.And ? `: to look for this word, write ${asPhrase(written(token))}` : ''}`;
    case Fault.NotInField:
      return `NOT goes before the field: write NOT ${written(token - Token.Size)}...`;
    case Fault.TwoFields:
      return 'two fields follow each other: put text that has a colon in quotes';
    case Fault.TooDeep:
      return TOO_DEEP;
  }
}

export function badQuery(reason: Fault | string, query: string, token: number): BadRule {
  const offset = i32[token + Token.Start];
  const message = typeof reason === 'string' ? reason : reasonFor(reason, query, token);
  return new BadRule(message, {
    query,
    offset: reason === Fault.BadFlags ? i32[token + Token.TextEnd] + 1 : offset,
  });
}
