// The grammar that RE2 and RegExp have in common: branches, repeats, groups and flags.
import { type CharSet, exactly, negate } from '../chars/char-set.js';
import { LIMITS } from '../common/limits.js';
import { ASSERTIONS, type Char, type Node, OPAQUE, type Sequence } from './tree.js';

/** The parser cannot read this pattern. Whether it is wrong is for the engine to say. */
export class Unreadable extends Error {}

export class TooDeep extends Error {}

/** Bits of `Parser.flags`. */
export const IGNORE_CASE = 1;
const MULTILINE = 2;
const DOT_ALL = 4;
const UNGREEDY = 8;
const FLAG_BITS: Readonly<Record<string, number>> = { i: IGNORE_CASE, m: MULTILINE, s: DOT_ALL, U: UNGREEDY };

/** Repeats can be piled on one operand, as in `a*(?i)*`, and would nest without limit. */
const MAX_PILED = 3;

/** A longer group stays one node, or each level of nesting would copy it again. */
const MAX_SPLICED = 100;

/** Far more than the distinct characters and classes of a real rule list. */
const MAX_SHARED_CHARS = 50_000;

/**
 * Equal characters and classes are one node, which keeps trees small and lets later stages cache
 * by identity. The key holds all that the node depends on.
 */
const sharedChars = new Map<string | number, Char>();

export abstract class Parser {
  /** Whether repeats were piled on one operand. */
  protected piled = false;
  protected position = 0;
  protected flags = 0;
  protected depth = 0;

  /** `dialect` is a small number that differs wherever the same class text means something else. */
  constructor(
    protected readonly source: string,
    flags: string,
    private readonly dialect: number,
  ) {
    this.setFlags(flags, '');
  }

  /** Matches a counted repeat, such as `{2,5}`, and captures its minimum, comma and maximum. */
  protected abstract readonly countedRepeat: RegExp;
  protected abstract readonly lineBreaks: CharSet;

  /** Each of these starts just after the character that announces it. */
  protected abstract group(): Sequence | undefined;
  protected abstract escape(): Sequence;
  protected abstract charClass(): Char;
  protected abstract plainChar(codePoint: number): Char;

  protected abstract lineAssertion(condition: 'lineStart' | 'lineEnd'): Node;
  protected abstract foldCase(set: CharSet): CharSet;
  protected abstract makeChar(set: CharSet, source: string): Char;

  parse(): Sequence {
    const tree = this.branches();
    if (this.position < this.source.length) throw new Unreadable();
    return tree;
  }

  /** Reads through the closing parenthesis. Flags set inside last until there. */
  protected groupBody(flagsOn = '', flagsOff = ''): Sequence {
    if (++this.depth > LIMITS.nesting) throw new TooDeep();
    const outerFlags = this.flags;
    this.setFlags(flagsOn, flagsOff);
    const body = this.branches();
    if (!this.eat(')')) throw new Unreadable();
    this.flags = outerFlags;
    this.depth--;
    return body;
  }

  protected setFlags(on: string, off: string): void {
    for (const flag of on) this.flags |= FLAG_BITS[flag] ?? 0;
    for (const flag of off) this.flags &= ~(FLAG_BITS[flag] ?? 0);
  }

  private branches(): Sequence {
    const branches = [this.sequence()];
    while (this.eat('|')) branches.push(this.sequence());
    return branches.length === 1 ? branches[0] : [{ kind: 'choice', branches }];
  }

  private sequence(): Sequence {
    const items: Node[] = [];
    // Where in `items` the operand of a repeat would start. It outlasts `(?i)` and an empty quote.
    let operand = -1;
    let repeats = 0;
    for (;;) {
      const next = this.source[this.position];
      // The copy drops the spare capacity of a grown array, which counts with a million trees.
      if (next === undefined || next === '|' || next === ')') return items.slice();
      const bounds = this.repeatBounds(next);
      if (bounds) {
        if (operand < 0) throw new Unreadable();
        const body = items.splice(operand);
        this.piled ||= repeats > 0;
        // The stack has room for piles, or for deep groups, but not for both.
        const room = this.depth < LIMITS.nesting / 10 ? MAX_PILED : 1;
        items.push({ kind: 'repeat', body: repeats++ < room ? body : [OPAQUE], ...bounds });
        continue;
      }
      const before = items.length;
      const start = this.atom(items, next);
      if (start >= before) {
        operand = start;
        repeats = 0;
      }
    }
  }

  /** Appends one atom to `items` and returns where a repeat's operand starts, or -1 for no change. */
  private atom(items: Node[], next: string): number {
    const start = items.length;
    const codePoint = this.nextCodePoint();
    if (next === '(') {
      const body = this.group();
      if (!body) return -1;
      if (body.length <= MAX_SPLICED) items.push(...body);
      else items.push({ kind: 'choice', branches: [body] });
    } else if (next === '\\') {
      const nodes = this.escape();
      for (const node of nodes) items.push(node);
      return nodes.length > 0 ? items.length - 1 : -1;
    } else if (next === '[') items.push(this.charClass());
    else if (next === '.') items.push(this.dot());
    else if (next === '^') items.push(this.anchor('lineStart', ASSERTIONS.textStart));
    else if (next === '$') items.push(this.anchor('lineEnd', ASSERTIONS.textEnd));
    else items.push(this.plainChar(codePoint));
    return start;
  }

  private anchor(line: 'lineStart' | 'lineEnd', text: Node): Node {
    return this.flags & MULTILINE ? this.lineAssertion(line) : text;
  }

  private dot(): Char {
    const all = this.flags & DOT_ALL;
    return this.shared(all ? '(?s:.)' : '.', () => negate(all ? exactly([]) : this.lineBreaks));
  }

  private repeatBounds(next: string): { min: number; max: number; lazy: boolean } | undefined {
    const bounds = this.bareRepeat(next);
    if (!bounds) return undefined;
    const lazy = this.eat('?') !== Boolean(this.flags & UNGREEDY);
    if (bounds.max < bounds.min || this.bareRepeat(this.source[this.position])) throw new Unreadable();
    return { min: bounds.min, max: bounds.max, lazy };
  }

  private bareRepeat(next: string): { min: number; max: number } | undefined {
    if (next === '*' || next === '+' || next === '?') {
      this.position++;
      return { min: next === '+' ? 1 : 0, max: next === '?' ? 1 : Infinity };
    }
    const counted = next === '{' && this.take(this.countedRepeat);
    if (!counted) return undefined;
    const [, min, comma, max] = counted;
    return { min: Number(min), max: comma ? Number(max || Infinity) : Number(min) };
  }

  /** The node for one character under the current flags. */
  protected literal(codePoint: number): Char {
    const key = codePoint * 8 + this.context();
    return (
      sharedChars.get(key) ??
      this.share(key, this.cased(exactly([codePoint, codePoint])), `\\x{${codePoint.toString(16)}}`)
    );
  }

  /** The node for the class that is written `text` under the current flags. */
  protected shared(text: string, build: () => CharSet): Char {
    const key = this.context() + text;
    return sharedChars.get(key) ?? this.share(key, build(), text);
  }

  private share(key: string | number, set: CharSet, text: string): Char {
    if (sharedChars.size >= MAX_SHARED_CHARS) sharedChars.clear();
    const node = this.makeChar(set, this.flags & IGNORE_CASE ? `(?i:${text})` : text);
    sharedChars.set(key, node);
    return node;
  }

  private context(): number {
    return this.dialect * 2 + (this.flags & IGNORE_CASE);
  }

  /** Applies the i flag, which comes before any negation. */
  protected cased(set: CharSet, negated = false): CharSet {
    const folded = this.flags & IGNORE_CASE ? this.foldCase(set) : set;
    return negated ? negate(folded) : folded;
  }

  protected nextCodePoint(): number {
    const codePoint = this.source.codePointAt(this.position);
    if (codePoint === undefined) throw new Unreadable();
    this.position += codePoint > 0xffff ? 2 : 1;
    return codePoint;
  }

  protected eat(text: string): boolean {
    if (!this.source.startsWith(text, this.position)) return false;
    this.position += text.length;
    return true;
  }

  /** Consumes a match of the sticky `token`, if one starts here. */
  protected take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.position;
    const match = token.exec(this.source);
    if (match) this.position = token.lastIndex;
    return match;
  }
}
