// Reads a query: `Payee:"whole foods" OR (Memo:/\bwfm\b/i AND NOT credit)`.
import { type IntList, NONE } from '../../common/int-list.js';
import { LIMITS } from '../../common/limits.js';
import { BadPattern, type Reading, withDefaults } from '../../patterns/spec.js';
import { addJunction, negateLast } from '../code.js';
import { TOO_DEEP } from './bad-rule.js';
import { adviceOnNeighbours, doubtOfPattern, doubtOfWord } from './habits.js';
import type { Leaves } from './leaves.js';
import { asPhrase, Token, Tokens } from './tokens.js';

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
    if (this.tokens.token >= Token.Not) throw this.tokens.fault(adviceOnNeighbours(this.tokens));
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
        if (tokens.isOdd) this.doubt(doubtOfWord(tokens.text, field !== NONE));
        leaves.addText(field, tokens.query, tokens.start, tokens.end);
        return;
      }
      const { text } = tokens;
      if (token === Token.Phrase) leaves.addText(field, text, 0, text.length);
      else {
        this.doubt(doubtOfPattern(text, tokens.flags));
        leaves.addPattern(field, text, withDefaults(tokens.flags, reading.flags), reading.literal);
      }
    } catch (error) {
      throw error instanceof BadPattern ? tokens.fault(error.message) : error;
    }
  }

  private doubt(message: string | undefined): void {
    if (message) this.doubts.push(message);
  }
}
