// Reads a query: `Payee:"whole foods" OR (Memo:/\bwfm\b/i AND NOT credit)`.
import { abbreviate } from '../../common/display.js';
import { type IntList, NONE } from '../../common/int-list.js';
import { LIMITS } from '../../common/limits.js';
import { BadPattern, type Reading, withDefaults } from '../../patterns/spec.js';
import { addJunction, negateLast } from '../code.js';
import { TOO_DEEP } from './bad-rule.js';
import type { Leaves } from './leaves.js';
import { asPhrase, QUOTE_ADVICE, Token, Tokens } from './tokens.js';

const MAX_QUOTED = 40;

/** What other query languages have for our operators. */
const OPERATORS: readonly (readonly [RegExp, string])[] = [
  [/^(?:and|&&?|\+)$/i, 'AND'],
  [/^(?:or|\|\|?)$/i, 'OR'],
  [/^(?:not|[!-])$/i, 'NOT'],
];

/** Bare words that are plain text here, and something else in other query languages. The second is for those without a field. */
const MISREAD: readonly (readonly [symptom: RegExp, onlyWithoutField: boolean, advice: string])[] = [
  [/^['“”„‘«`]/, false, 'only straight double quotes make a phrase'],
  [/^[<>=]/, false, 'nothing is compared, so write a pattern'],
  [/\||&&/, false, 'write OR or AND'],
  [/^[-!]\p{L}/u, true, 'write NOT to rule a word out'],
];

export class QueryReader {
  /** Warnings of the queries that it has read, until they are taken away. */
  readonly doubts: string[] = [];
  private readonly tokens = new Tokens();

  constructor(
    private readonly code: IntList,
    private readonly leaves: Leaves,
    private readonly reading: Reading,
  ) {}

  /** Writes its term. `depth` conditions lie round it. @throws BadRule */
  read(query: string, depth: number): void {
    const { tokens } = this;
    tokens.open(query);
    if (this.sees(Token.End)) throw tokens.fault('the query is empty');
    this.either(NONE, depth);
    if (this.sees(Token.Close)) throw tokens.fault('this bracket closes nothing');
  }

  private sees(token: Token): boolean {
    return this.tokens.token === token;
  }

  private skips(token: Token): boolean {
    const sees = this.sees(token);
    if (sees) this.tokens.next();
    return sees;
  }

  /** An OR of ANDs. */
  private either(field: number, depth: number): void {
    const { code } = this;
    const start = code.length;
    let choices = 0;
    do {
      const first = code.length;
      let terms = 0;
      do {
        this.term(field, depth);
        terms++;
      } while (this.skips(Token.And));
      addJunction(code, first, terms, terms);
      choices++;
    } while (this.skips(Token.Or));
    addJunction(code, start, choices, 1);
    if (this.tokens.token >= Token.Not) throw this.tokens.fault(this.adviceOnNeighbours());
  }

  private term(field: number, depth: number): void {
    const { tokens } = this;
    if (depth > LIMITS.ruleNesting) throw tokens.fault(TOO_DEEP);
    if (this.skips(Token.Not)) {
      this.term(field, depth + 1);
      negateLast(this.code);
    } else if (this.sees(Token.Field)) {
      const { text, start, end } = tokens;
      tokens.next();
      const written = tokens.query.slice(start, end);
      if (this.sees(Token.Not)) throw tokens.fault(`NOT goes before the field: write NOT ${written}...`);
      if (this.sees(Token.Field))
        throw tokens.fault(`two fields follow each other: put text that has a colon in quotes`);
      this.operand(this.leaves.field(text), depth);
    } else this.operand(field, depth);
  }

  private operand(field: number, depth: number): void {
    const { tokens } = this;
    const { token, start } = tokens;
    if (token < Token.Not) {
      const way = token >= Token.And ? `: to look for this word, write ${asPhrase(tokens.text)}` : '';
      throw tokens.fault(`a word, a "phrase" or a /pattern/ is missing${way}`);
    }
    if (token !== Token.Open) {
      this.leaf(field);
      tokens.next();
      return;
    }
    tokens.next();
    this.either(field, depth + 1);
    if (!this.skips(Token.Close)) throw tokens.fault('this bracket never closes', start);
  }

  private leaf(field: number): void {
    const { tokens, leaves, reading } = this;
    const { token } = tokens;
    try {
      if (token === Token.Word) {
        if (tokens.isOdd) this.checkWord(field);
        leaves.addText(field, tokens.query, tokens.start, tokens.end);
        return;
      }
      const { text } = tokens;
      if (token === Token.Phrase) leaves.addText(field, text, 0, text.length);
      else leaves.addPattern(field, text, withDefaults(tokens.flags, reading.flags), reading.literal);
    } catch (error) {
      throw error instanceof BadPattern ? tokens.fault(error.message) : error;
    }
  }

  private checkWord(field: number): void {
    const { text } = this.tokens;
    const misread = MISREAD.find(
      ([symptom, onlyWithout]) => !(onlyWithout && field !== NONE) && symptom.test(text),
    );
    if (misread)
      this.doubts.push(
        `a bare word is plain text, marks and all: ${abbreviate(text, MAX_QUOTED)} (${misread[2]}, or put it in quotes if it is meant so)`,
      );
  }

  /** For a term that follows another. */
  private adviceOnNeighbours(): string {
    const { query, previousStart, start, end, token } = this.tokens;
    const [left, right] = [query.slice(previousStart, start).trimEnd(), query.slice(start, end)];
    const fault = 'two terms have nothing between them';
    if (token === Token.Not) return `${fault}: write AND NOT, or OR NOT`;
    for (const word of [right, left]) {
      const operator = OPERATORS.find(([symptom]) => symptom.test(word))?.[1];
      const joined = operator === 'NOT' && word === right ? 'AND NOT' : operator;
      if (operator) return `${fault}: write ${joined} for "${word}", or put a whole phrase in quotes`;
    }
    if (left.endsWith('\\"')) return `${fault}: ${QUOTE_ADVICE}`;
    if (/^['“„‘«]/.test(left)) return `${fault}: only straight double quotes make a phrase`;
    const [a, b] = [left, right].map((text) => abbreviate(text, MAX_QUOTED));
    if (token === Token.Word && /^-\p{L}/u.test(b))
      return `${fault}: write AND NOT ${b.slice(1)}, or AND ${b}`;
    if (token === Token.Field && /^[^"/)]/.test(a))
      return `${fault}: put AND or OR between them, or write "${a} ${b.slice(0, -1)}": for one field`;
    if (token !== Token.Word || /^["/)]/.test(a)) return `${fault}: put AND or OR between them`;
    return `${fault}: write ${a} AND ${b}, ${a} OR ${b}, or "${a} ${b}"`;
  }
}
