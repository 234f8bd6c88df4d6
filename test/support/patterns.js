// Random patterns from the whole grammar. A piece is { source, plain, example }: `plain` spells it so
// that the re2 package leaves it alone, and `example()` gives a text that is likely to match it.

/** Few enough to collide often, and with every awkward kind of case folding. */
export const CHARS = [...'aaabbbccdeksSKAB019__  ,-./\n\r', ...'éÉßẞσςΣмМрРоᲂſKµİıǅɤꟋ中𠀀😀𐐀𐐨\u2028\ufffd'];

const piece = (source, example = () => '', plain = source) => ({ source, plain, example });
const hex = (char) => char.codePointAt(0).toString(16);
const escaped = (char) => char.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');
const both = (pieces, format) => ['source', 'plain'].map((key) => format(pieces.map((part) => part[key])));

const SHARED_CLASSES = {
  '.': CHARS.join(''),
  '\\d': '019',
  '\\D': 'a é',
  '\\w': 'ab1_k',
  '\\W': ' -é',
  '\\s': ' \n\t',
  '\\S': 'aé,',
  '[ab]': 'ab',
  '[Aa]': 'Aa',
  '[Kk]': 'KkK',
  '[sS]': 'sSſ',
  '[a-c]': 'abc',
  '[a-z]': 'abks',
  '[0-9a-f]': '01ab',
  '[^a]': 'bAé\n😀',
  '[^,\\n]': 'a é',
  '[^\\W_]': 'ak1',
  '[\\d-a]': '1-a',
  '[a-]': 'a-',
  '[éσм]': 'éςМ',
  '[а-я]': 'мро',
  '[^ɤ]': 'ꟋAa',
  '[a😀]': 'a😀',
  '[\\x80-\\uffff]': 'é中',
  '\\p{Lu}': 'AÉ',
  '\\P{Ll}': 'A1é',
  '[\\p{L}\\d]': 'aм1',
};

const RE2_CLASSES = {
  '\\pL': 'aéм𠀀',
  '\\PL': ' 1😀',
  '\\p{Greek}': 'σΣ',
  '\\p{^Latin}': 'м ',
  '\\p{Letter}': 'k中',
  '\\p{Script=Cyrillic}': 'м',
  '\\p{Any}': 'a\n',
  '[[:alpha:]]': 'aK',
  '[[:^lower:][:digit:]]': 'A1s',
  '[^[:space:]]': 'a\v',
  '[[:punct:]]': '-_/',
  '[]a]': ']a',
  '[^]a]': 'b',
  '[^\\x00-\\x{10ffff}]': 'a',
  '[\\x{80}-\\x{7ff}]': 'é',
  '[\\x{800}-\\x{10ffff}]': '中😀',
  '[\\x{d800}k]': 'k\ud800',
  '\\C': 'aé',
};

const REGEXP_CLASSES = {
  '[^]': 'a\n',
  '(?:[])': 'a',
  '[\\b]': '\b',
  '[a-\\d]': 'a-1',
  '\\ud83d': '😀',
  '\\h': 'h \t',
  '\\pL': 'aéм𠀀',
  '\\p{Greek}': 'σΣ',
  '[[:alpha:]]': 'aK',
  '[^[:space:]]': 'a\v',
};

export class PatternMaker {
  /** With `backtracking`, patterns are mostly in RegExp's syntax, and simple enough for it to finish. */
  constructor(random, backtracking, words = false) {
    this.random = random;
    this.backtracking = backtracking;
    this.words = words;
    // What RE2 makes of a pair of cases depends on the branches around it, and a whole word has no part in that.
    this.classes = Object.entries({
      ...SHARED_CLASSES,
      ...(backtracking ? REGEXP_CLASSES : RE2_CLASSES),
    }).filter(([source]) => !words || !['[Kk]', '[sS]'].includes(source));
    /** Where all are long words, the skip filter has no short literal. */
    this.wordShare = random.pick([0.1, 0.1, 0.1, 0.5, 1]);
    this.chars = random.pick([CHARS, CHARS, [...'aab '], [...'abcdeksAB  ']]);
  }

  make() {
    const { random } = this;
    this.groups = 0;
    this.stars = 0;
    const letters = [...(this.backtracking ? 'imsud' : 'imsd')].filter(() => random.chance(0.25)).join('');
    const flags = letters + (this.words && random.chance(0.7) ? 'w' : '');
    if (random.chance(this.wordShare)) return { ...this.fixedText(), flags };
    const roll = random.next();
    const special =
      roll < 0.1 ? this.withGap() : roll < 0.2 && (this.backtracking ? this.hasBoth() : this.shape());
    const { source, plain, example } = special || this.choice(random.between(0, 3), 0.15);
    // Patterns that match empty text match everywhere, and test little for their cost.
    const trivial = random.list(6, example).includes('');
    return trivial && random.chance(0.93) ? this.make() : { pattern: source, plain, flags, example };
  }

  concatenation(parts) {
    const [source, plain] = both(parts, (texts) => texts.join(''));
    return piece(source, () => parts.map((part) => part.example()).join(''), plain);
  }

  /** One text, as it is or between boundaries. */
  fixedText() {
    const { random } = this;
    const chars = random.list(
      random.pick(this.wordShare < 1 ? [1, 2, 3, 5, 13, 30] : [4, 5, 7, 10, 13]),
      () => random.pick(this.chars),
    );
    const respelled = (char) =>
      random.pick([char.toUpperCase(), char.toLowerCase(), { k: '\u212a', s: 'ſ', о: 'ᲂ' }[char] ?? char]);
    const example = () =>
      (random.chance(0.6) ? chars : chars.map((char) => (random.chance(0.3) ? respelled(char) : char))).join(
        '',
      );
    if (random.chance(0.3)) return { pattern: chars.join(''), literal: true, example };
    const source =
      random.pick(['', '', '\\b', '^']) + chars.map(escaped).join('') + random.pick(['', '', '\\b', '$']);
    return { pattern: source, plain: source, example };
  }

  /** Such as a number on a card. */
  shape() {
    const { random } = this;
    const classes = Object.entries({
      '\\d': '019',
      '[1-9]': '19',
      '[A-Z]': 'AKS\u212a',
      '[a-z]': 'aksſ',
      '[- ]': '- ',
    });
    const parts = random.list(random.between(2, 4), () => {
      const [[source, members], count] = [random.pick(classes), random.between(1, 5)];
      return piece(`${source}{${count}}`, () => random.list(count, () => random.pick([...members])).join(''));
    });
    const edge = () => piece(random.pick(['', '\\b']));
    return this.concatenation([edge(), ...parts, edge()]);
  }

  /** Such as `(?=.*a)(?=.*b)`. */
  hasBoth() {
    const { random } = this;
    const words = random.list(random.between(1, 3), () => this.word());
    const gap = () => random.pick(['.*', '.*', '.*?', '.+', '[^]*', '[^,]*']);
    const looks = words.map((word) => `(?${random.chance(0.85) ? '=' : '!'}${gap()}${word.source})`).join('');
    const example = () => words.map((word) => random.pick([' ', 'x', '', '\n']) + word.example()).join('');
    return piece(looks + random.pick(['', '', '.*', '.+', 'x', '|b,']), example);
  }

  withGap() {
    const { random } = this;
    const gap = random.pick([
      '.*',
      '.+?',
      '.{0,70}',
      '[^,]*',
      '[\\s\\S]*',
      '[\\w ]{1,80}',
      '(?:\\w+\\s){0,3}',
    ]);
    const filler = () =>
      random.list(random.pick([0, 1, 5, 30, 69, 70, 71, 80]), () => random.pick('xy z')).join('');
    return this.concatenation([
      this.sequence(0),
      this.word(),
      piece(gap, filler),
      this.word(),
      this.sequence(0),
    ]);
  }

  choice(depth, likelihood) {
    const { random } = this;
    const branches = random.list(random.chance(likelihood) ? random.between(2, 4) : 1, () =>
      this.sequence(depth),
    );
    const [source, plain] = both(branches, (texts) => texts.join('|'));
    return piece(source, () => random.pick(branches).example(), plain);
  }

  sequence(depth) {
    const { random } = this;
    return this.concatenation(random.list(random.pick([0, 1, 1, 1, 2, 2, 3, 3, 4]), () => this.term(depth)));
  }

  term(depth) {
    const { random } = this;
    const roll = random.next();
    if (roll < 0.33) return this.word();
    if (roll < 0.43) return piece(random.pick(['\\b', '\\b', '\\B', '^', '$', '\\A', '\\z']));
    if (roll < (this.backtracking ? 0.62 : 0.5))
      return this.backtracking ? this.beyondRe2(depth) : this.oddity();
    const group = depth > 0 && random.chance(0.55);
    const atom = group ? this.group(depth - 1) : random.chance(0.7) ? this.charClass() : this.char();
    return random.chance(0.45) ? this.repeat(atom, group) : atom;
  }

  word() {
    return this.concatenation(
      this.random.list(this.random.pick([1, 2, 2, 3, 3, 4, 6, 18]), () => this.char()),
    );
  }

  char() {
    const { random } = this;
    const char = random.pick(this.chars);
    const example = () => (random.chance(0.9) ? char : random.pick([char.toUpperCase(), char.toLowerCase()]));
    if (random.chance(0.9)) return piece(escaped(char), example);
    const units = char.replace(/[\s\S]/g, (unit) => `\\u${hex(unit).padStart(4, '0')}`);
    if (this.backtracking) return piece(units, example, `\\x{${hex(char)}}`);
    const octal = char < '\u0100' ? [`\\${char.charCodeAt(0).toString(8).padStart(3, '0')}`] : [];
    return piece(
      random.pick([units, `\\u{${hex(char)}}`, `\\x{${hex(char)}}`, ...octal]),
      example,
      `\\x{${hex(char)}}`,
    );
  }

  charClass() {
    const [source, members] = this.random.pick(this.classes);
    return piece(source, () => this.random.pick([...members]));
  }

  group(depth) {
    const body = this.choice(depth, 0.6);
    const flagged = this.backtracking ? [] : ['(?i:', '(?-i:', '(?s:', '(?m-s:', '(?U:'];
    const named = [`(?P<p${this.groups}>`, `(?<n${this.groups++}>`];
    const open = this.random.pick(['(', '(', '(?:', '(?:', '(?:', ...named, ...flagged]);
    return this.concatenation([piece(open), body, piece(')')]);
  }

  repeat(atom, isGroup) {
    const { random } = this;
    const small = [
      ['?', 0, 1],
      ['{2}', 2, 2],
      ['{0,2}', 0, 2],
      ['{1,3}', 1, 3],
      ['{0}', 0, 0],
    ];
    const large = [
      ['*', 0, 3],
      ['+', 1, 4],
      ['*', 0, 30],
      ['+', 1, 2],
      ['{2,}', 2, 4],
    ];
    const runs = isGroup
      ? []
      : [
          ['{8}', 7, 9],
          ['{9,12}', 8, 13],
          ['{10,}', 9, 20],
        ];
    const tame = this.backtracking && (isGroup || this.stars++ >= 2);
    const [text, min, max] = random.pick(tame ? small.slice(0, 3) : [...small, ...large, ...runs]);
    const suffix = text + (random.chance(0.2) ? '?' : '');
    const example = () =>
      random.list(random.between(min, isGroup ? Math.min(max, 3) : max), atom.example).join('');
    return piece(atom.source + suffix, example, atom.plain + suffix);
  }

  oddity() {
    const { random } = this;
    const quoted = random.pick(['a/b', '(?<x', '\\u0041', 'a|b', '.*', '\\', 'k']);
    return random.pick([
      piece(`\\Q${quoted}\\E`, () => quoted, [...quoted].map((char) => `\\x{${hex(char)}}`).join('')),
      piece('[(?<]', () => random.pick('(?<P'), '[<?(]'),
      piece('a{,3}', () => 'a{,3}'),
      piece('b{01}', () => 'b{01}'),
      piece('\\cJ', () => '\n'),
      piece('a+(?i)*', () => 'aa'),
      piece(this.words ? '(?:k|1)' : '(?:[Kk]|1)', () => random.pick('k\u212a1')),
      ...['(?i)', '(?-i)', '(?s)', '(?m)', '(?U)'].map((flags) => piece(flags)),
    ]);
  }

  beyondRe2(depth) {
    const { random } = this;
    if (random.chance(0.15))
      return piece(random.pick(['(a|b)(?:\\1)', '(?:\\1)', '(?<r>.)\\k<r>']), () =>
        random.pick(['aa', 'bb', '']),
      );
    const body = this.choice(Math.max(0, depth - 1), 0.3);
    const open = random.pick(['(?=', '(?!', '(?<=', '(?<!']);
    return piece(`${open}${body.source})`, () => (random.chance(0.5) ? body.example() : ''));
  }
}

/** One slip of the finger in a pattern, which may or may not leave it valid. */
export function mutate(random, { plain, flags, example }) {
  const chars = [...plain];
  const inserted = random.pick([
    ...'()[]{}|*+?\\^$-:,.<>0189dpPiuxE',
    '',
    '',
    '{1001}',
    '{2,1}',
    '{999}',
    '(?',
    '[:',
    ':]',
    '\\p{',
  ]);
  chars.splice(random.between(0, chars.length), random.between(0, 1), inserted);
  const pattern = chars.join('');
  // The re2 package misreads these, so the oracle could not be trusted with them.
  return /\\Q|\[.*\(\?<|\\u[dD]/s.test(pattern)
    ? { pattern: plain, flags, example }
    : { pattern, flags, example };
}
