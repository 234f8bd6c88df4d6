// Cuts a query into its tokens.
import { BadRule } from './bad-rule.js';

export const enum Token {
  End,
  Close,
  And,
  Or,
  /** This one and those below start a term. */
  Not,
  Open,
  Field,
  Word,
  Phrase,
  Pattern,
}

const [QUOTE, OPEN, CLOSE, COLON, SLASH, SPACE] = Buffer.from('"():/ ');
const [A, D, N, O, R, T] = Buffer.from('ADNORT');

const enum Kind {
  InWord = 0,
  Wildcard = 1,
  /** It may mean something in other query languages. */
  Odd = 2,
  /** This one and the next end a word. */
  Mark = 4,
  Space = 8,
}

const ASCII_KINDS = new Uint8Array(0x80);
for (const [kind, chars] of [
  [Kind.Wildcard, '*?'],
  [Kind.Odd, "'`<>=|&!-+%~^$.,\\"],
  [Kind.Mark, '"():'],
  [Kind.Space, ' \t\n\v\f\r'],
] as const)
  for (const code of Buffer.from(chars)) ASCII_KINDS[code] = kind;

function kindOf(code: number): Kind {
  if (code < 0x80) return ASCII_KINDS[code];
  return /\s/.test(String.fromCharCode(code)) ? Kind.Space : Kind.Odd;
}

export const asPhrase = (text: string): string => `"${text.replaceAll('"', '""')}"`;

/** `text` as a query must spell it. */
export function quotedIfNeeded(text: string): string {
  return /^(?:AND|OR|NOT|)$|^\/|[\s"():*?]/.test(text) ? asPhrase(text) : text;
}

function wildcardAdvice(word: string): string {
  const escaped = word.replace(/^\*+|\*+$/g, '').replace(/[\\^$.+()[\]{}|/]/g, '\\$&');
  const pattern = escaped.replaceAll('?', '.').replace(/\*+/g, '.*') || '.';
  return `* and ? are no wildcards here: write /${pattern}/ for a pattern, or ${asPhrase(word)} for that very text`;
}

/** For one of up to three characters. */
function tokenOfWord(query: string, start: number, length: number): Token {
  if (length === 1) return Token.Word;
  const first = query.charCodeAt(start);
  const second = query.charCodeAt(start + 1);
  const last = query.charCodeAt(start + length - 1);
  if (length === 2) return first === O && second === R ? Token.Or : Token.Word;
  if (first === A && second === N && last === D) return Token.And;
  return first === N && second === O && last === T ? Token.Not : Token.Word;
}

/** The words of each token in the list. */
const enum Slot {
  Token,
  /** Where it lies in the query, with a field's colon. */
  Start,
  End,
  /** For a word, the kinds of its characters. For a pattern, where its last slash is. */
  Detail,
  Size,
}

export const QUOTE_ADVICE = 'inside a phrase, write a quote twice, with no backslash';
const PATTERN_ADVICE = 'write \\/ for a slash inside a pattern, and put a path or a URL in quotes';

/** The tokens of one query after another, and the one that is being looked at. */
export class Tokens {
  query = '';
  private list = new Int32Array(16 * Slot.Size);
  private at = 0;

  get token(): Token {
    return this.list[this.at + Slot.Token];
  }

  get start(): number {
    return this.list[this.at + Slot.Start];
  }

  get end(): number {
    return this.list[this.at + Slot.End];
  }

  get previousStart(): number {
    return this.list[this.at - Slot.Size + Slot.Start];
  }

  /** For a word: whether it has a character that is `Odd`. */
  get isOdd(): boolean {
    return (this.list[this.at + Slot.Detail] & Kind.Odd) !== 0;
  }

  /** Without its quotes, slashes or colon. */
  get text(): string {
    const { query, token, start, end } = this;
    if (token === Token.Pattern) return query.slice(start + 1, this.list[this.at + Slot.Detail]);
    const text = query.slice(start, token === Token.Field ? end - 1 : end);
    return text.charCodeAt(0) === QUOTE ? text.slice(1, -1).replaceAll('""', '"') : text;
  }

  get flags(): string {
    return this.query.slice(this.list[this.at + Slot.Detail] + 1, this.end);
  }

  next(): void {
    this.at += Slot.Size;
  }

  fault(reason: string, offset = this.start): BadRule {
    return new BadRule(reason, { query: this.query, offset });
  }

  /** @throws BadRule */
  open(query: string): void {
    const { length } = query;
    this.query = query;
    this.at = 0;
    let out = 0;
    for (let start = 0, end = 0; start < length; start = end) {
      let kinds = 0;
      let char = 0;
      for (; end < length; end++) {
        char = query.charCodeAt(end);
        const kind = kindOf(char);
        if (kind >= Kind.Mark || (char === SLASH && end === start)) break;
        kinds |= kind;
      }
      let token = Token.Word;
      if (end > start) {
        if (end - start <= 3) token = tokenOfWord(query, start, end - start);
        if (kinds & Kind.Wildcard) throw this.wildcardFault(start, end);
      } else if (char === QUOTE) {
        token = Token.Phrase;
        end = this.afterPhrase(start);
      } else if (char === SLASH) {
        token = Token.Pattern;
        kinds = this.lastSlash(start);
        end = this.afterFlags(kinds + 1);
      } else if (char === COLON)
        throw this.fault(
          'a colon must follow the name of a field directly: put text that has one in quotes',
          start,
        );
      else {
        end++;
        if (char !== OPEN && char !== CLOSE) continue;
        token = char === OPEN ? Token.Open : Token.Close;
      }
      const after = end < length ? query.charCodeAt(end) : 0;
      if (after === COLON && token !== Token.Open && token !== Token.Close && token !== Token.Pattern) {
        token = Token.Field;
        end++;
      }
      out = this.put(out, token, start, end, kinds);
      if (after === SPACE) end++;
    }
    this.put(out, Token.End, length, length, 0);
  }

  private put(at: number, token: Token, start: number, end: number, detail: number): number {
    if (at === this.list.length) {
      const larger = new Int32Array(2 * at);
      larger.set(this.list);
      this.list = larger;
    }
    const { list } = this;
    list[at + Slot.Token] = token;
    list[at + Slot.Start] = start;
    list[at + Slot.End] = end;
    list[at + Slot.Detail] = detail;
    return at + Slot.Size;
  }

  private wildcardFault(start: number, end: number): BadRule {
    const word = this.query.slice(start, end);
    const inField = `a field's name has no wildcards: write ${asPhrase(word)}: for that very name`;
    return this.fault(this.query[end] === ':' ? inField : wildcardAdvice(word), start);
  }

  /** As in a spreadsheet, a quote inside it is written twice, and a backslash is itself. */
  private afterPhrase(start: number): number {
    const { query } = this;
    let close = query.indexOf('"', start + 1);
    while (close >= 0 && query[close + 1] === '"') close = query.indexOf('"', close + 2);
    if (close < 0) throw this.fault(`this quote never closes: ${QUOTE_ADVICE}`, start);
    if (close === start + 1) {
      const advice = query[start - 1] === '\\' ? QUOTE_ADVICE : 'for an empty text, write /^$/';
      throw this.fault(`an empty phrase would match every text: ${advice}`, start);
    }
    return close + 1;
  }

  /** As in JavaScript, a slash inside a class does not end a pattern. */
  private lastSlash(start: number): number {
    const { query } = this;
    let close = start + 1;
    for (let inClass = false; close < query.length && (inClass || query[close] !== '/'); close++) {
      if (query[close] === '\\') close++;
      else if (query[close] === '[' || query[close] === ']') inClass = query[close] === '[';
    }
    if (close >= query.length) throw this.fault(`this pattern never closes: ${PATTERN_ADVICE}`, start);
    if (close === start + 1) throw this.fault(`this pattern is empty: ${PATTERN_ADVICE}`, start);
    return close;
  }

  private afterFlags(start: number): number {
    const { query } = this;
    let end = start;
    while (end < query.length && kindOf(query.charCodeAt(end)) < Kind.Mark) end++;
    if (end === start || /^[imswdgu]+$/.test(query.slice(start, end))) return end;
    throw this.fault(`only the flags i, m, s, w and d may follow a pattern: ${PATTERN_ADVICE}`, start);
  }
}
