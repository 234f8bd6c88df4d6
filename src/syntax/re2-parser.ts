// Reads RE2's syntax, with the JavaScript spellings that the re2 package adds to it.
import { certainFolding, possibleFolding } from '../chars/case-folding.js';
import { type CharSet, DIGITS, exactly, UNKNOWN, unicodeProperty, WORD } from '../chars/char-set.js';
import { ClassBuilder } from '../chars/class-builder.js';
import { MAX_CODE_POINT, sizeOf, spelled } from '../chars/ranges.js';
import { Parser, Unreadable } from './parser.js';
import { ANY_BYTE, ASSERTIONS, type Char, type Node, type Sequence } from './tree.js';

const PERL_CLASSES: Readonly<Record<string, CharSet>> = {
  d: DIGITS,
  s: exactly(spelled('\t\n\f\r  ')),
  w: WORD,
};

export const POSIX_CLASSES = new Map(
  Object.entries({
    alnum: '09AZaz',
    alpha: 'AZaz',
    ascii: '\0\x7f',
    blank: '\t\t  ',
    cntrl: '\0\x1f\x7f\x7f',
    digit: '09',
    graph: '!~',
    lower: 'az',
    print: ' ~',
    punct: '!/:@[`{~',
    space: '\t\r  ',
    upper: 'AZ',
    word: '09AZaz__',
    xdigit: '09AFaf',
  }).map(([name, pairs]) => [name, exactly(spelled(pairs))]),
);

const ESCAPED_NODES: Readonly<Record<string, Node>> = {
  A: ASSERTIONS.textStart,
  z: ASSERTIONS.textEnd,
  b: ASSERTIONS.boundary,
  B: ASSERTIONS.notBoundary,
  C: ANY_BYTE,
};

const CONTROLS: Readonly<Record<string, number>> = { a: 7, t: 9, n: 10, v: 11, f: 12, r: 13 };
const NEWLINE = exactly(spelled('\n\n'));

const COUNTED_REPEAT = /\{(0|[1-9]\d{0,8})(?:(,)(0|[1-9]\d{0,8})?)?\}/y;
const GROUP_NAME = /P?<([^>=!][^>]*)>/y;
const GROUP_FLAGS = /([imsU]*)(?:-([imsU]+))?([:)])/y;
const PROPERTY = /[pP](?:\{(\^?)([\w=]+)\}|([A-Z]))/y;
const OCTAL = /0[0-7]{0,2}|[1-7][0-7]{1,2}/y;
const HEX = /[xu]\{([\da-fA-F]+)\}|x([\da-fA-F]{2})|u([\da-fA-F]{1,4})/y;
const SURROGATE_PAIR = /u([dD][89abAB][\da-fA-F]{2})\\u([dD][c-fC-F][\da-fA-F]{2})/y;
const CONTROL_LETTER = /c([A-Z])/y;

/** The members of `\p{name}`, or undefined if RE2 refuses the name. */
export type Properties = (name: string) => CharSet | undefined;

export class Re2Parser extends Parser {
  protected readonly countedRepeat = COUNTED_REPEAT;
  protected readonly lineBreaks = NEWLINE;

  groups = 0;
  hasProperties = false;
  /** Properties that RE2 lacks. Newer re2 packages paste their ranges into the pattern's text. */
  rewritten = 0;

  private hidden = false;
  private names: Set<string> | undefined;
  private lastPosixEnd: number | undefined;
  private respelled = '';
  private respelledUpTo = 0;

  constructor(
    source: string,
    flags: string,
    private readonly properties: Properties,
    private readonly marksGroups: boolean,
  ) {
    super(source, flags, 0);
  }

  /** Whether the tree hides something that RE2 may refuse. */
  get partial(): boolean {
    return this.hidden || this.piled;
  }

  /**
   * The pattern as the re2 package must be given it. The package rewrites `/`, `\u` and `(?<` even
   * inside quotes and classes, and it does not join escaped surrogate pairs.
   */
  spelling(): string {
    return this.respelled + this.source.slice(this.respelledUpTo);
  }

  /** Replaces the source from `start` to the current position. */
  private respell(start: number, text: string): void {
    this.respelled += this.source.slice(this.respelledUpTo, start) + text;
    this.respelledUpTo = this.position;
  }

  protected group(): Sequence | undefined {
    if (this.eat('?')) {
      const flags = this.take(GROUP_FLAGS);
      if (flags?.[3] === ':') return this.groupBody(flags[1], flags[2]);
      if (flags) {
        this.setFlags(flags[1], flags[2] ?? '');
        return undefined;
      }
      this.groupName();
    }
    const slot = 2 * ++this.groups;
    const body = this.groupBody();
    return this.marksGroups ? [{ kind: 'mark', slot }, ...body, { kind: 'mark', slot: slot + 1 }] : body;
  }

  private groupName(): void {
    const name = this.take(GROUP_NAME)?.[1];
    this.names ??= new Set();
    if (name === undefined || this.names.has(name)) throw new Unreadable();
    this.names.add(name);
    if (/\W/.test(name)) this.hidden = true;
  }

  protected escape(): Sequence {
    if (this.eat('Q')) return this.quote();
    const start = this.position;
    const node = ESCAPED_NODES[this.source[start]];
    if (node) {
      this.position++;
      return [node];
    }
    const named = this.namedClass();
    return [
      named
        ? this.shared(this.source.slice(start - 1, this.position), named)
        : this.literal(this.escapedChar()),
    ];
  }

  private quote(): Sequence {
    const start = this.position;
    const close = this.source.indexOf('\\E', start);
    const text = this.source.slice(start, close < 0 ? undefined : close);
    this.position = close < 0 ? this.source.length : close + 2;
    this.respell(start, `${text.replace(/[/\\(]/g, (char) => `\\E\\${char}\\Q`)}\\E`);
    return Array.from(text, (char) => this.plainChar(char.codePointAt(0) ?? 0));
  }

  /** After a backslash: reads `\d`, `\PL` and the like, and returns how to build the set. */
  private namedClass(): (() => CharSet) | undefined {
    const letter = this.source.charAt(this.position);
    const perl = PERL_CLASSES[letter.toLowerCase()];
    if (perl) {
      this.position++;
      return () => this.cased(perl, letter < 'a');
    }
    const property = letter.toLowerCase() === 'p' && this.take(PROPERTY);
    if (!property) return undefined;
    const [, caret, long, short] = property;
    const name = (long ?? short).replace(/^(?:Script|sc)=/, '');
    const native = unicodeProperty(`Script=${name}`) ?? unicodeProperty(`General_Category=${name}`);
    const set = native && this.properties(long ?? short);
    if (!set) this.rewritten++;
    // The re2 package knows long names such as Letter, but not after a caret.
    if (caret) this.hidden = true;
    this.hasProperties = true;
    return () => this.cased(set ?? UNKNOWN, (letter === 'P') !== (caret === '^'));
  }

  /** After a backslash: reads the escape of a single character. */
  private escapedChar(): number {
    const start = this.position - 1;
    const letter = this.source.charAt(this.position);
    if (letter < '\x80' && !/[\da-z]/i.test(letter)) return this.nextCodePoint();
    if (letter in CONTROLS) {
      this.position++;
      return CONTROLS[letter];
    }
    const pair = this.take(SURROGATE_PAIR);
    if (pair) {
      const [high, low] = [pair[1], pair[2]].map((unit) => Number.parseInt(unit, 16));
      const codePoint = String.fromCharCode(high, low).codePointAt(0) ?? 0;
      this.respell(start, `\\x{${codePoint.toString(16)}}`);
      return codePoint;
    }
    const octal = this.take(OCTAL);
    if (octal) return Number.parseInt(octal[0], 8);
    const control = this.take(CONTROL_LETTER);
    if (control) return control[1].charCodeAt(0) - 64;
    const hex = this.take(HEX);
    const codePoint = hex ? Number.parseInt(hex[1] ?? hex[2] ?? hex[3], 16) : Infinity;
    if (codePoint > MAX_CODE_POINT) throw new Unreadable();
    return codePoint;
  }

  protected charClass(): Char {
    const start = this.position - 1;
    const members = new ClassBuilder(this.eat('^'));
    const named: (() => CharSet)[] = [];
    const { rewritten } = this;
    do {
      const build = this.posixClass() ?? this.escapedClass();
      if (build) named.push(build);
      else this.classRange(members);
    } while (!this.eat(']'));
    return this.shared(this.source.slice(start, this.position), () => {
      if (this.rewritten > rewritten) return UNKNOWN;
      for (const build of named) members.add(build());
      return members.build((set) => this.cased(set));
    });
  }

  private posixClass(): (() => CharSet) | undefined {
    if (!this.source.startsWith('[:', this.position)) return undefined;
    this.lastPosixEnd ??= this.source.lastIndexOf(':]');
    if (this.lastPosixEnd < this.position + 2) return undefined;
    const close = this.source.indexOf(':]', this.position + 2);
    const name = this.source.slice(this.position + 2, close);
    const set = POSIX_CLASSES.get(name.replace(/^\^/, ''));
    if (!set) throw new Unreadable();
    this.position = close + 2;
    return () => this.cased(set, name.startsWith('^'));
  }

  private escapedClass(): (() => CharSet) | undefined {
    if (!this.eat('\\')) return undefined;
    const build = this.namedClass();
    if (!build) this.position--;
    return build;
  }

  private classRange(members: ClassBuilder): void {
    const first = this.classChar();
    const last = this.source[this.position + 1] !== ']' && this.eat('-') ? this.classChar() : first;
    if (last < first) throw new Unreadable();
    members.addRange(first, last);
  }

  private classChar(): number {
    if (this.eat('\\')) return this.escapedChar();
    const codePoint = this.nextCodePoint();
    if (this.source.endsWith('(?<', this.position)) this.respell(this.position - 1, '\\<');
    return codePoint;
  }

  protected plainChar(codePoint: number): Char {
    return this.literal(codePoint);
  }

  protected lineAssertion(condition: 'lineStart' | 'lineEnd'): Node {
    return ASSERTIONS[condition];
  }

  protected foldCase(set: CharSet): CharSet {
    return { certain: certainFolding.close(set.certain), possible: possibleFolding.close(set.possible) };
  }

  /**
   * RE2 turns `[Kk]` into a caseless k, and where it merges that with another branch, as in
   * `[Kk]|x`, the Kelvin sign comes along. So does the long s with `[Ss]`.
   */
  protected makeChar({ certain, possible }: CharSet, source: string): Char {
    const casePair = sizeOf(certain) === 2 && certain[0] < 0x5b && certain[2] === certain[0] + 32;
    const set = { certain, possible: casePair ? possibleFolding.close(possible) : possible };
    return { kind: 'char', set, splitsPairs: false, source };
  }
}
