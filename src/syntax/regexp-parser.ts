// Reads a pattern that RegExp has accepted. It gives up on the obscure corners of that grammar.
import { possibleFolding } from '../chars/case-folding.js';
import { type CharSet, DIGITS, exactly, UNKNOWN, unicodeProperty, WORD } from '../chars/char-set.js';
import { ClassBuilder } from '../chars/class-builder.js';
import { overlaps, spelled } from '../chars/ranges.js';
import { IGNORE_CASE, Parser, Unreadable } from './parser.js';
import { ASSERTIONS, type Char, type Node, OPAQUE, type Sequence } from './tree.js';

const NAMED_CLASSES: Readonly<Record<string, CharSet>> = {
  d: DIGITS,
  s: exactly(
    spelled(
      '\t\r  \xa0\xa0\u1680\u1680\u2000\u200a\u2028\u2029\u202f\u202f\u205f\u205f\u3000\u3000\ufeff\ufeff',
    ),
  ),
  w: WORD,
};

const CONTROLS: Readonly<Record<string, number>> = { b: 8, t: 9, n: 10, v: 11, f: 12, r: 13 };
const LINE_BREAKS = exactly(spelled('\n\n\r\r\u2028\u2029'));

const COUNTED_REPEAT = /\{(\d+)(?:(,)(\d*))?\}/y;
const LOOK = /\?(<?)([=!])/y;
const GROUP_NAME = /\?<[^>]+>/y;
const GROUP_FLAGS = /\?([ims]*)(?:-([ims]*))?:/y;
const BACKREFERENCE = /[1-9]\d*|k<[\w$]+>/y;
const PROPERTY = /[pP]\{([^}]+)\}/y;
const HEX = /x([\da-fA-F]{2})|u([\da-fA-F]{4})/y;
const BRACED_HEX = /u\{([\da-fA-F]+)\}/y;
const LOW_SURROGATE = /\\u([dD][c-fC-F][\da-fA-F]{2})/y;
const CONTROL_LETTER = /c([A-Za-z])/y;
const NUL = /0(?!\d)/y;

export class RegExpParser extends Parser {
  protected readonly countedRepeat = COUNTED_REPEAT;
  protected readonly lineBreaks = LINE_BREAKS;
  private readonly unicode: boolean;

  /** Escapes such as `\h` or `\A`, which other dialects give a meaning and RegExp reads as a letter. */
  readonly bareLetters = new Set<string>();

  /** Where each of the lookarounds ends with which the source starts. */
  readonly leadingLooks: number[] = [];

  constructor(source: string, flags: string) {
    super(source, flags, flags.includes('u') ? 2 : 1);
    this.unicode = flags.includes('u');
  }

  protected group(): Sequence {
    const leading = this.depth === 0 && this.position - 1 === (this.leadingLooks.at(-1) ?? 0);
    const look = this.take(LOOK);
    if (look) {
      const body = this.groupBody();
      if (leading) this.leadingLooks.push(this.position);
      return [{ kind: 'look', body, behind: look[1] === '<', negated: look[2] === '!' }];
    }
    const flags = this.take(GROUP_FLAGS);
    if (flags) return this.groupBody(flags[1], flags[2]);
    this.take(GROUP_NAME);
    return this.groupBody();
  }

  protected escape(): Sequence {
    const start = this.position - 1;
    if (this.eat('b')) return [this.wordAssertion('boundary')];
    if (this.eat('B')) return [this.wordAssertion('notBoundary')];
    if (this.take(BACKREFERENCE)) return [OPAQUE];
    const member = this.escapedMember();
    if (typeof member === 'number') return [this.literal(member)];
    return [this.shared(this.source.slice(start, this.position), () => member)];
  }

  /** With both i and u, the long s and the Kelvin sign count as word characters. */
  private wordAssertion(condition: 'boundary' | 'notBoundary'): Node {
    return ASSERTIONS[this.unicode && this.flags & IGNORE_CASE ? 'unknown' : condition];
  }

  /** After a backslash: reads one character or a named class. */
  private escapedMember(): number | CharSet {
    const letter = this.source.charAt(this.position);
    const named = NAMED_CLASSES[letter.toLowerCase()];
    if (named || letter in CONTROLS) {
      this.position++;
      return named ? this.cased(named, letter < 'a') : CONTROLS[letter];
    }
    const property = this.unicode && this.take(PROPERTY);
    if (property) {
      // RegExp folds case after negating a property, so with the i flag nothing is taken for known.
      const set = this.flags & IGNORE_CASE ? undefined : unicodeProperty(property[1]);
      return set ? this.cased(set, letter === 'P') : UNKNOWN;
    }
    const hex = this.take(HEX) ?? (this.unicode ? this.take(BRACED_HEX) : null);
    if (hex) return this.joinPair(Number.parseInt(hex[1] ?? hex[2], 16), hex[2] !== undefined);
    const control = this.take(CONTROL_LETTER);
    if (control) return control[1].charCodeAt(0) % 32;
    if (this.take(NUL)) return 0;
    if (/[\dck]/.test(letter)) throw new Unreadable();
    if (/[a-z]/i.test(letter)) this.bareLetters.add(`\\${letter}`);
    return this.nextChar();
  }

  private joinPair(unit: number, fourDigits: boolean): number {
    const low = this.unicode && fourDigits && unit >> 10 === 0xd800 >> 10 && this.take(LOW_SURROGATE);
    return low ? (String.fromCharCode(unit, Number.parseInt(low[1], 16)).codePointAt(0) ?? 0) : unit;
  }

  private nextChar(): number {
    if (this.unicode) return this.nextCodePoint();
    if (this.position >= this.source.length) throw new Unreadable();
    return this.source.charCodeAt(this.position++);
  }

  protected charClass(): Char {
    const start = this.position - 1;
    const members = new ClassBuilder(this.eat('^'));
    while (!this.eat(']')) {
      const first = this.classMember();
      const last = this.source[this.position + 1] !== ']' && this.eat('-') ? this.classMember() : undefined;
      if (last === undefined) members.add(first);
      else if (typeof first === 'number' && typeof last === 'number') members.addRange(first, last);
      else for (const member of [first, 0x2d, last]) members.add(member);
    }
    return this.shared(this.source.slice(start, this.position), () =>
      members.build((set) => this.cased(set)),
    );
  }

  private classMember(): number | CharSet {
    return this.eat('\\') ? this.escapedMember() : this.nextChar();
  }

  /** Without the u flag, a repeat after a surrogate pair applies to its second half alone. */
  protected plainChar(codePoint: number): Char {
    if (this.unicode || codePoint <= 0xffff || !/[*+?{]/.test(this.source.charAt(this.position))) {
      return this.literal(codePoint);
    }
    this.position -= 2;
    return this.literal(this.nextChar());
  }

  /** RegExp knows more line breaks than the tree's assertions do. */
  protected lineAssertion(): Node {
    return ASSERTIONS.unknown;
  }

  /** RegExp folds by rules of its own, which stay within Unicode's. */
  protected foldCase(set: CharSet): CharSet {
    return { certain: set.certain, possible: possibleFolding.close(set.possible) };
  }

  protected makeChar(set: CharSet, source: string): Char {
    return {
      kind: 'char',
      set,
      source,
      splitsPairs: !this.unicode && overlaps(set.possible, 0xd800, 0xdfff),
    };
  }
}
