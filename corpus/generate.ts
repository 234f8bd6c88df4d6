// Seeded stand-ins for real workloads, of any size: the same seed gives the same data everywhere.

export interface Rule {
  readonly pattern: string;
  readonly flags?: string;
}

export class Random {
  constructor(private state: number) {}

  /** In [0, 1): a counter put through an integer hash. */
  next(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let x = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
    return ((x ^ (x >>> 16)) >>> 0) / 2 ** 32;
  }

  /** Both ends included. */
  between(min: number, max: number): number {
    return min + Math.floor(this.next() * (max - min + 1));
  }

  chance(probability: number): boolean {
    return this.next() < probability;
  }

  pick<T>(items: ArrayLike<T>): T {
    return items[this.between(0, items.length - 1)];
  }

  list<T>(length: number, make: (index: number) => T): T[] {
    return Array.from({ length }, (_, index) => make(index));
  }
}

/** Consonants and vowels. A repeated letter is that much more common. */
const SCRIPTS = {
  latin: ['tttnnnsssrrrhhllddccmmfpgwbvkxjqz', 'eeeeaaaoooiiiuy'],
  cyrillic: ['нннтттсссррввллккммддпзгбчхжшцщф', 'ооооеееаааииуяыюэё'],
  greek: ['τττσσσνννκκππρρμμλλδγχθφβξζψ', 'αααοοοιιιεεηυωάέόί'],
} as const;

export type Script = keyof typeof SCRIPTS;

const VOCABULARY = 60_000;

/** An invented language, whose words are as unequally common as those of a real one. */
export class Language {
  private readonly words: string[];

  constructor(
    private readonly script: Script,
    private readonly random: Random,
  ) {
    const [consonants, vowels] = SCRIPTS[script];
    const syllable = (): string =>
      random.pick(consonants) + random.pick(vowels) + (random.chance(0.3) ? random.pick(consonants) : '');
    this.words = random.list(VOCABULARY, (rank) =>
      random.list(rank < 30 ? 1 : random.between(2, rank < 1000 ? 3 : 4), syllable).join(''),
    );
  }

  documents(count: number, meanWords: number): string[] {
    return this.random.list(count, () => {
      const sentences = this.random.between(1, Math.ceil(meanWords / 7));
      return this.random.list(sentences, () => this.sentence()).join('');
    });
  }

  /** Words, phrases, alternatives and words near each other. */
  topics(count: number): Rule[] {
    const { random } = this;
    const word = (): string => this.wordFrom(200);
    // RE2's \b and \w know only ASCII.
    const [open, close, letter] =
      this.script === 'latin' ? ['\\b', '\\b', '\\w'] : ['(?:^|\\PL)', '(?:\\PL|$)', '\\pL'];
    const shapes: (() => Rule)[] = [
      () => ({ pattern: `${open}${word()}${close}` }),
      () => ({ pattern: word(), flags: 'i' }),
      () => ({ pattern: `${word()} ${word()}`, flags: 'i' }),
      () => ({ pattern: `${word()}.*${word()}` }),
      () => ({ pattern: `${word()}\\s+(?:${letter}+\\s+){0,2}${word()}` }),
      () => ({ pattern: `(?:${word()}|${word()}|${word()})[ ,.]`, flags: 'i' }),
      () => ({ pattern: `\\b\\d{2,4}\\s+${word()}` }),
    ];
    return random.list(count, () => random.pick(shapes)());
  }

  commonest(count: number): string[] {
    return [...new Set(this.words)].slice(0, count);
  }

  /** A rank with probability about 1/rank, from `firstRank` on. */
  wordFrom(firstRank: number): string {
    return this.words[Math.floor(firstRank * (VOCABULARY / firstRank) ** this.random.next()) - 1];
  }

  private sentence(): string {
    const { random } = this;
    const token = (): string =>
      random.chance(0.03)
        ? String(random.between(1, 2100))
        : this.wordFrom(1) + (random.chance(0.07) ? ',' : '');
    const text = random.list(random.between(4, 24), token).join(' ');
    return `${text[0].toUpperCase()}${text.slice(1)}.${random.chance(0.2) ? '\n' : ' '}`;
  }
}

/** Prose in a script without spaces, and the commonest of its words that have several characters. */
export function unspaced(
  random: Random,
  count: number,
  wordCount: number,
): { documents: string[]; patterns: Rule[] } {
  const rankBelow = (limit: number): number => Math.floor(limit ** random.next()) - 1;
  const char = (): string =>
    String.fromCodePoint(0x4e00 + (((rankBelow(200) * 20 + random.between(0, 19)) * 4999) % 20_000));
  const words = random.list(VOCABULARY, (rank) =>
    random.list(rank < 50 ? 1 : random.pick([2, 2, 2, 3, 4]), char).join(''),
  );
  const sentence = (): string =>
    `${random.list(random.between(4, 20), () => words[rankBelow(VOCABULARY)]).join('')}。`;
  return {
    documents: random.list(count, () => random.list(random.between(1, 600), sentence).join('')),
    patterns: words.slice(50, 50 + wordCount).map((pattern) => ({ pattern })),
  };
}

/** Distinct words of 5 to 12 random letters. */
export function dictionary(random: Random, count: number): string[] {
  const words = new Set<string>();
  while (words.size < count) words.add(letters(random, 5, 12));
  return [...words];
}

/** Patterns for keys that start with their issuer's mark, as credentials do. */
export function prefixedKeys(random: Random, count: number): Rule[] {
  return random.list(count, () => ({
    pattern: `${letters(random, 3, 6)}_${letters(random, 3, 5)}_[0-9A-Za-z]{${random.between(20, 40)}}`,
  }));
}

/** Patterns made of classes alone, which give the filter nothing to look for. */
export function shapesOnly(random: Random, count: number): Rule[] {
  const classes = ['[A-Z]', '[a-z]', '\\w', '[^\\w\\s]', '[A-Za-z]'];
  const run = (): string => `${random.pick(classes)}{${random.between(3, 9)}}`;
  return random.list(count, () => ({ pattern: `${run()}${run()}\\W${run()}` }));
}

/** 6 to 30 random letters, then `[0-9]{2,10}`. */
export function identifiers(random: Random, count: number): Rule[] {
  return random.list(count, () => ({ pattern: `${letters(random, 6, 30)}[0-9]{2,10}` }));
}

export function letters(random: Random, min: number, max: number): string {
  return String.fromCharCode(...random.list(random.between(min, max), () => random.between(0x61, 0x7a)));
}
