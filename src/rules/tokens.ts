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

const enum Kind {
  InWord,
  Wildcard,
  /** This one and the next end a word. */
  Mark,
  Space,
}

const ASCII_KINDS = new Uint8Array(0x80);
for (const [kind, chars] of [
  [Kind.Wildcard, '*?'],
  [Kind.Mark, '"():'],
  [Kind.Space, ' \t\n\v\f\r'],
] as const)
  for (const code of Buffer.from(chars)) ASCII_KINDS[code] = kind;

function kindOf(code: number): Kind {
  if (code < 0x80) return ASCII_KINDS[code];
  return /\s/.test(String.fromCharCode(code)) ? Kind.Space : Kind.InWord;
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

export class Tokens {
  token = Token.End;
  /** Where the token lies in the query, and where the one before it started. */
  start = 0;
  end = 0;
  previousStart = 0;
  /** That of a field, a word, a phrase or a pattern. */
  text = '';
  flags = '';
  query = '';

  open(query: string): void {
    this.query = query;
    this.start = 0;
    this.end = 0;
    this.next();
  }

  fault(reason: string, offset = this.start): BadRule {
    return new BadRule(reason, { query: this.query, offset });
  }

  next(): void {
    const { query } = this;
    let at = this.end;
    while (at < query.length && kindOf(query.charCodeAt(at)) === Kind.Space) at++;
    this.previousStart = this.start;
    this.start = at;
    const first = at < query.length ? query.charCodeAt(at) : SPACE;
    if (first === SPACE) this.take(Token.End, at);
    else if (first === OPEN) this.take(Token.Open, at + 1);
    else if (first === CLOSE) this.take(Token.Close, at + 1);
    else if (first === QUOTE) this.phrase();
    else if (first === SLASH) this.pattern();
    else if (first === COLON)
      throw this.fault('a colon must follow the name of a field directly: put text that has one in quotes');
    else this.word();
  }

  private take(token: Token, end: number): void {
    this.token = token;
    this.end = end;
  }

  /** What a colon follows is a field. */
  private takeText(token: Token, text: string, end: number): void {
    const isField = end < this.query.length && this.query.charCodeAt(end) === COLON;
    this.text = text;
    this.take(isField ? Token.Field : token, isField ? end + 1 : end);
  }

  private word(): void {
    const { query, start } = this;
    let end = start;
    let kinds = 0;
    for (; end < query.length; end++) {
      const kind = kindOf(query.charCodeAt(end));
      if (kind >= Kind.Mark) break;
      kinds |= kind;
    }
    const short = end - start <= 3;
    if (short && query.startsWith('AND', start)) this.takeText(Token.And, 'AND', end);
    else if (end - start === 2 && query.startsWith('OR', start)) this.takeText(Token.Or, 'OR', end);
    else if (short && query.startsWith('NOT', start)) this.takeText(Token.Not, 'NOT', end);
    else this.takeText(Token.Word, query.slice(start, end), end);
    if (kinds === Kind.InWord) return;
    throw this.fault(
      this.token === Token.Field
        ? `a field's name has no wildcards: write ${asPhrase(this.text)}: for that very name`
        : wildcardAdvice(this.text),
    );
  }

  /** As in a spreadsheet, a quote inside it is written twice, and a backslash is itself. */
  private phrase(): void {
    const { query, start } = this;
    let close = query.indexOf('"', start + 1);
    while (close >= 0 && query.charCodeAt(close + 1) === QUOTE) close = query.indexOf('"', close + 2);
    if (close < 0) throw this.fault('this quote never closes: inside a phrase, write a quote twice');
    if (close === start + 1)
      throw this.fault('an empty phrase would match every text: for an empty text, write /^$/');
    this.takeText(Token.Phrase, query.slice(start + 1, close).replaceAll('""', '"'), close + 1);
  }

  /** As in JavaScript, a slash inside a class does not end it. */
  private pattern(): void {
    const { query, start } = this;
    const advice = 'write \\/ for a slash inside a pattern, and put a path or a URL in quotes';
    let close = start + 1;
    for (let inClass = false; close < query.length && (inClass || query[close] !== '/'); close++) {
      if (query[close] === '\\') close++;
      else if (query[close] === '[' || query[close] === ']') inClass = query[close] === '[';
    }
    if (close >= query.length) throw this.fault(`this pattern never closes: ${advice}`);
    if (close === start + 1) throw this.fault(`this pattern is empty: ${advice}`);
    let end = close + 1;
    while (end < query.length && kindOf(query.charCodeAt(end)) < Kind.Mark) end++;
    this.text = query.slice(start + 1, close);
    this.flags = query.slice(close + 1, end);
    if (!/^[imswdgu]*$/.test(this.flags))
      throw this.fault(`only the flags i, m, s, w and d may follow a pattern: ${advice}`, close + 1);
    this.take(Token.Pattern, end);
  }
}
