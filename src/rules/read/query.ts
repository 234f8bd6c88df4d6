// Has the kernel read queries into a set's code, and makes the leaves and the fields that they have.
import { type IntList, NONE } from '../../common/int-list.js';
import { LIMITS } from '../../common/limits.js';
import { BadPattern, type Reading, withDefaults } from '../../patterns/spec.js';
import { i32, NO_MEMORY, use } from '../../wasm/machine.js';
import { BadRule } from './bad-rule.js';
import { doubtOfPattern, doubtOfWord } from './habits.js';
import { Cell, type Fault, type Host, serving } from './kernel/host.js';
import { Kind, Token } from './kernel/tokens.js';
import type { Leaves } from './leaves.js';
import { badQuery } from './query-faults.js';
import { firstMemory, giveBack, hasRoom, largerMemory, type QueryMemory } from './query-memory.js';

/** What may not mean what it seems to, in the rule at `index`. */
export interface Doubt {
  readonly index: number;
  readonly message: string;
}

export class QueryReader implements Host {
  private kernel = firstMemory();
  /** The queries under way, as the kernel has them. */
  private text = '';

  constructor(
    private readonly code: IntList,
    private readonly leaves: Leaves,
    private readonly doubts: Doubt[],
    private readonly reading: Reading,
  ) {}

  /**
   * Writes their terms, and returns the addresses of those, which last until the next call. The first stands in the rule
   * under way, and each other in the next. `depth` conditions lie round them.
   * @throws BadRule, which has its true place only for a single query
   */
  read(queries: readonly string[], depth: number): Int32Array {
    const { code } = this;
    const text = queries.join('\0');
    if (text.length > LIMITS.queryLength)
      throw new BadRule(
        `its length of ${text.length} is over the limit of ${LIMITS.queryLength} for a query: put its parts in { any } or { all }`,
      );
    if (!hasRoom(this.kernel, text.length)) {
      this.kernel = largerMemory(this.kernel, text.length);
      this.enter().entries.rehash(this.kernel.memory.i32[Cell.SlotWords]);
    }
    const { entries, memory } = this.enter();
    const { i32: words, u16, bytes } = memory;
    const [units, first] = [2 * words[Cell.Units], words[Cell.Queries]];
    this.text = text;
    bytes.write(text, 2 * units, 'utf16le');
    u16[units + text.length] = 0;
    for (let i = 0; i < queries.length; i++) words[first + i] = queries[i].length;
    const length =
      entries.read(queries.length, depth, code.length, Number(!this.leaves.takesTexts)) - code.length;
    code.reserve(length);
    code.values.set(words.subarray(words[Cell.Code], words[Cell.Code] + length), code.length);
    code.length += length;
    return words.subarray(first, first + queries.length);
  }

  /** It then reads no more. */
  close(): void {
    giveBack(this.kernel);
    use(NO_MEMORY);
    serving.host = undefined;
  }

  fail(fault: Fault, token: number): never {
    throw badQuery(fault, this.text, token);
  }

  fieldAt(token: number): number {
    return this.leaves.field(this.textOf(token, i32[token + Token.End] - 1));
  }

  leafAt(token: number, field: number, query: number): number {
    const { leaves, reading, text } = this;
    const [kind, end, index] = [i32[token + Token.Kind], i32[token + Token.End], leaves.rule + query];
    try {
      if (kind === Kind.Pattern) {
        const slash = i32[token + Token.TextEnd];
        const [source, flags] = [text.slice(i32[token + Token.Start] + 1, slash), text.slice(slash + 1, end)];
        this.doubt(index, doubtOfPattern(source, flags));
        return leaves.forPattern(field, source, withDefaults(flags, reading.flags), reading.literal, index);
      }
      const plain = this.textOf(token, end);
      if (kind === Kind.OddWord) this.doubt(index, doubtOfWord(plain, field !== NONE));
      return leaves.takesTexts ? NONE : leaves.forPattern(field, plain, reading.flags, true, index);
    } catch (error) {
      throw error instanceof BadPattern ? badQuery(error.message, text, token) : error;
    }
  }

  newLeaf(token: number, field: number, query: number): number {
    return this.leaves.newText(field, this.textOf(token, i32[token + Token.End]), this.leaves.rule + query);
  }

  /** Between two queries, other work may use another memory. */
  private enter(): QueryMemory {
    use(this.kernel.memory);
    serving.host = this;
    return this.kernel;
  }

  /** Without its quotes. */
  private textOf(token: number, end: number): string {
    const text = this.text.slice(i32[token + Token.Start], end);
    return text.startsWith('"') ? text.slice(1, -1).replaceAll('""', '"') : text;
  }

  private doubt(index: number, message: string | undefined): void {
    if (message) this.doubts.push({ index, message });
  }
}
