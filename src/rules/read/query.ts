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

  /** Writes the term of one in the rule under way, with `depth` conditions round it. @throws BadRule */
  read(query: string, depth: number): void {
    const words = this.prepare(query);
    words[words[Cell.Queries]] = query.length;
    this.run(1, depth);
  }

  /** The same for the rules from that under way on, which are these queries. It notes their `roots`. A BadRule has no true place. */
  readRules(queries: readonly string[], roots: Int32Array): void {
    const words = this.prepare(queries.join('\0'));
    const first = words[Cell.Queries];
    for (let i = 0; i < queries.length; i++) words[first + i] = queries[i].length;
    this.run(queries.length, 0);
    roots.set(words.subarray(first, first + queries.length), this.leaves.rule);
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

  /** Copies in the queries, and returns the kernel's words. */
  private prepare(text: string): Int32Array {
    if (text.length > LIMITS.queryLength)
      throw new BadRule(
        `its length of ${text.length} is over the limit of ${LIMITS.queryLength} for a query: put its parts in { any } or { all }`,
      );
    if (!hasRoom(this.kernel, text.length)) {
      this.kernel = largerMemory(this.kernel, text.length);
      this.enter().entries.rehash(this.kernel.memory.i32[Cell.SlotWords]);
    }
    const { i32: words, u16, bytes } = this.enter().memory;
    this.text = text;
    bytes.write(text, 4 * words[Cell.Units], 'utf16le');
    u16[2 * words[Cell.Units] + text.length] = 0;
    return words;
  }

  private run(count: number, depth: number): void {
    const { code, kernel, leaves } = this;
    const start = code.length;
    const end = kernel.entries.read(count, depth, start, Number(!leaves.takesTexts));
    code.reserve(end - start);
    const { values } = code;
    const words = kernel.memory.i32;
    for (let at = start, from = words[Cell.Code]; at < end; at++) values[at] = words[from++];
    code.length = end;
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
