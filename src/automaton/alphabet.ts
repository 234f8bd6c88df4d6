/** The code points that count as `codePoint`, itself included. No two such groups may overlap. */
export type Spellings = (codePoint: number) => readonly number[];

/** The class of the bytes that occur in no literal. Class 0 is not used: its column holds the literal. */
const OTHER = 1;

/** Turns the characters of some literals into byte classes. */
export class Alphabet {
  readonly classes = new Uint8Array(256).fill(OTHER);
  /** One more than the highest class. */
  size = OTHER + 1;
  private readonly encodings = new Map<number, number[][]>();

  constructor(literals: readonly string[], spellingsOf: Spellings) {
    const uses = new Map<number, number>();
    for (const literal of literals) {
      for (const char of literal) {
        const codePoint = char.codePointAt(0) ?? 0;
        uses.set(codePoint, (uses.get(codePoint) ?? 0) + 1);
      }
    }
    // Common characters get neighbouring classes, so that they share a row's first cache line.
    const spelled = [...uses]
      .sort((a, b) => b[1] - a[1])
      .map(([codePoint]) => ({
        codePoint,
        spellings: spellingsOf(codePoint).map((c) => [...Buffer.from(String.fromCodePoint(c))]),
      }));
    for (const { spellings } of spelled) {
      this.assign(spellings.filter((bytes) => bytes.length === 1).flat());
      for (const byte of spellings[0]) this.assign([byte]);
    }
    for (const { codePoint, spellings } of spelled) {
      for (const byte of spellings.flat()) this.assign([byte]);
      const encodings = spellings.map((bytes) => bytes.map((byte) => this.classes[byte]));
      this.encodings.set(codePoint, [...new Map(encodings.map((e) => [e.join(), e])).values()]);
    }
  }

  /** The distinct sequences of classes that spell a character of the literals. */
  encode(codePoint: number): readonly (readonly number[])[] {
    return this.encodings.get(codePoint) ?? [];
  }

  /** Gives `bytes` one new class, unless they have one. */
  private assign(bytes: readonly number[]): void {
    if (bytes.length === 0 || this.classes[bytes[0]] !== OTHER) return;
    for (const byte of bytes) this.classes[byte] = this.size;
    this.size++;
  }
}
