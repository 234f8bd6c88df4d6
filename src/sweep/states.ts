// Kernel: works out the steps of the sweep, a deterministic automaton over the probe's programs, when a text first takes them.
// It reads the text itself, with the probe's own tests. All that those can tell apart is in a state and a column.
import { MAX_INT } from '../common/int-list.js';
import { Decided, decide, FORWARD, memberAt } from '../probe/chars.js';
import { Bits, Member, Op, Probe, Size, UNBOUNDED } from '../probe/memory.js';
import { holds, isWordByte, kindOf } from '../text/boundaries.js';
import { decodeAt, INVALID } from '../text/utf8.js';
import { fill, i32, u8 } from '../wasm/machine.js';
import {
  ADVANCED,
  BUCKETS,
  Column,
  DEAD,
  GIVEN_UP,
  GROUP_SIZE,
  Group,
  HASH_BITS,
  MAX_THREADS,
  PENDING,
  POOL,
  Pool,
  PROGRAM_WORDS,
  SINK_WORDS,
  State,
  Sweep,
  Thread,
  UNKNOWN,
  VISITED,
} from './memory.js';

/** In the units of plan/costs: a step, and each thread that it follows. A group may owe so much before it gives way to the engines. */
const STEP_COST = 200;
const THREAD_COST = 8;
export const MAX_DEBT = 4e6;

/** What assertions can tell of a character. 0 stands for a text's start. */
export function contextOf(char: number): number {
  if (char === INVALID || char >= 0x80) return 4 + kindOf(char);
  return char === 0x0a ? 1 : 2 + Number(isWordByte(char));
}

/** Makes the pool ready for a document. @inline */
export function preparePool(): void {
  if (i32[Pool.Top] === 0 || i32[Pool.IsFull]) emptyPool();
}

function emptyPool(): void {
  if (i32[Pool.Top]) fill(BUCKETS, 1 << HASH_BITS, 0);
  for (let sink = UNKNOWN; sink <= DEAD; sink += SINK_WORDS)
    fill(sink + State.Columns, SINK_WORDS - State.Columns, 4 * sink);
  i32[Pool.Top] = POOL;
  i32[Pool.IsFull] = 0;
  i32[Pool.Generation] = (i32[Pool.Generation] & (MAX_INT >> 1)) + 1;
}

/** The address of a group's state at a text's start. @inline */
export function startOf(sweep: number, group: number): number {
  if (i32[group + Group.Generation] !== i32[Pool.Generation]) {
    i32[group + Group.Start] = stateOf(sweep, group, 0, 0, ADVANCED);
    i32[group + Group.Generation] = i32[Pool.Generation];
  }
  return i32[group + Group.Start];
}

/** Of the step under way: the ends of PENDING and ADVANCED, the `Verdicts`, and the threads that it has looked at. */
let pending = 0;
let advanced = 0;
let verdicts = 0;
let work = 0;

/** The address of the state that follows one at `address` by the character at `at`, which is of `column`. The probe must have been shown the text. */
export function follow(sweep: number, address: number, column: number, at: number): number {
  const state = address >> 2;
  const group = i32[state + State.Group];
  const program = i32[group + Group.Program];
  if (i32[Pool.Stamp] === MAX_INT) {
    fill(VISITED, PROGRAM_WORDS, 0);
    i32[Pool.Stamp] = 0;
  }
  i32[Pool.Stamp]++;
  pending = PENDING;
  advanced = ADVANCED;
  verdicts = 0;
  work = 0;
  const threads = state + i32[sweep + Sweep.RowWords];
  for (let word = threads + i32[state + State.Threads] - 1; word >= threads; word--) {
    if (i32[word] & Thread.CountMask) i32[pending++] = i32[word];
    else visit(program, i32[word]);
  }
  // A match may start anywhere.
  visit(program, 0);
  let isLost = false;
  for (; pending > PENDING && !isLost; work++) isLost = !take(program, i32[--pending], at);
  const end = isLost ? ADVANCED : tidy(program);
  const cost = STEP_COST + THREAD_COST * work;
  i32[group + Group.Debt] += cost;
  i32[Pool.Work] += cost;
  if (isLost) return 4 * GIVEN_UP;
  // Versions of re2 differ on whether a match can be empty before a byte that is no character.
  if (column === Column.Stray || column === Column.BadLead) verdicts |= verdicts << GROUP_SIZE;
  const context = column === Column.TextEnd ? 0 : contextOf(decodeAt(u8, at, i32[Probe.End]));
  const isDead = end === ADVANCED && verdicts === 0 && i32[group + Group.IsAnchored];
  const next = isDead ? 4 * DEAD : stateOf(sweep, group, context, verdicts, end);
  if (column !== Column.Spare && next !== 4 * GIVEN_UP) i32[state + column] = next;
  return i32[group + Group.Debt] > MAX_DEBT ? 4 * GIVEN_UP : next;
}

/** Has a thread that is in no run followed, unless one at its instruction has been. All members end at the same one. @inline */
function visit(program: number, thread: number): void {
  const pc = thread >> Thread.PcShift;
  if ((i32[program + pc] & Bits.OpMask) === Op.Accept) verdicts |= bitOf(thread);
  else if (i32[VISITED + pc] !== i32[Pool.Stamp]) {
    i32[VISITED + pc] = i32[Pool.Stamp];
    i32[pending++] = thread;
  }
}

function bitOf(thread: number): number {
  return 1 << ((thread >> Thread.MemberShift) & (GROUP_SIZE - 1));
}

/** So many words on, and in no run. */
function moved(thread: number, words: number): number {
  return (thread & ~Thread.CountMask) + (words << Thread.PcShift);
}

/** Takes a thread through its instruction. Returns false if the sweep cannot. @inline */
function take(program: number, thread: number, at: number): boolean {
  const pc = program + (thread >> Thread.PcShift);
  const operand = i32[pc] >> Bits.Op;
  switch (i32[pc] & Bits.OpMask) {
    case Op.Char:
      return read(pc, moved(thread, 1), at);
    case Op.Run: {
      const count = thread & Thread.CountMask;
      if (count >= i32[pc + 1]) visit(program, moved(thread, Size.Run));
      if (count >= i32[pc + 2]) return true;
      return isEndless(pc) && count >= i32[pc + 1]
        ? read(pc, thread, at)
        : count < Thread.CountMask && read(pc, thread + 1, at);
    }
    case Op.Text:
      visit(program, moved(thread, Size.Text));
      return true;
    case Op.Assert:
      if (holds(operand, u8, at, i32[Probe.Start], i32[Probe.End])) visit(program, moved(thread, 1));
      return true;
    case Op.Mark:
      visit(program, moved(thread, 1) | (operand << Thread.MemberShift));
      return true;
    case Op.Split:
      visit(program, moved(thread, operand));
      if (at === i32[Probe.End] || memberAt(FORWARD, i32[pc + 1], at) !== Member.No)
        visit(program, moved(thread, Size.Split));
      return true;
    case Op.Jump:
      visit(program, moved(thread, operand));
      return true;
    default:
      return false;
  }
}

function isEndless(run: number): boolean {
  return i32[run + 2] === UNBOUNDED;
}

/** Keeps the thread `next` if the character is in the set of the instruction. Returns false if there is no room. */
function read(pc: number, next: number, at: number): boolean {
  const set = i32[pc] & ~Bits.OpMask;
  const member = at === i32[Probe.End] ? Member.No : memberAt(FORWARD, set, at);
  const decided = member === Member.Decode ? decide(FORWARD, set, at) : member;
  if (decided === Decided.Outside) return true;
  if (decided === Decided.Malformed || decided & Decided.Unsure) verdicts |= bitOf(next) << GROUP_SIZE;
  else i32[advanced++] = next;
  return advanced < ADVANCED + MAX_THREADS;
}

/** Sorts ADVANCED, and drops the threads that cannot change a verdict, so that states are few. Returns its new end. */
function tidy(program: number): number {
  const decided = verdicts | (verdicts >>> GROUP_SIZE);
  let end = ADVANCED;
  for (let word = ADVANCED; word < advanced; word++) {
    const thread = i32[word];
    if (bitOf(thread) & decided) continue;
    let place = end++;
    for (; place > ADVANCED && i32[place - 1] > thread; place--) i32[place] = i32[place - 1];
    i32[place] = thread;
    work += (end - place) >> 3;
  }
  let kept = ADVANCED;
  for (let word = ADVANCED; word < end; word++) {
    const thread = i32[word];
    const pc = program + (thread >> Thread.PcShift);
    if (kept === ADVANCED || moved(i32[kept - 1], 0) !== moved(thread, 0)) i32[kept++] = thread;
    else if (i32[kept - 1] === thread) continue;
    // Of two in one run: without a bound the longer will do, and with one the shorter, once it is long enough.
    else if (isEndless(pc)) i32[kept - 1] = thread;
    else if ((i32[kept - 1] & Thread.CountMask) < i32[pc + 1]) i32[kept++] = thread;
  }
  return kept;
}

/** The address of the state that has these and the threads in ADVANCED up to `end`. It is made if it is new. */
function stateOf(sweep: number, group: number, context: number, found: number, end: number): number {
  const rowWords = i32[sweep + Sweep.RowWords];
  const slot = i32[group + Group.Slot];
  const count = end - ADVANCED;
  let hash = mix(mix(mix(0, group), context), found);
  for (let word = ADVANCED; word < end; word++) hash = mix(hash, i32[word]);
  const bucket = BUCKETS + (hash >>> (32 - HASH_BITS));
  for (let known = i32[bucket]; known; known = i32[known + State.Next], work++) {
    let isSame =
      i32[known + State.Group] === group &&
      i32[known + State.Context] === context &&
      i32[known + State.Verdicts + slot] === found &&
      i32[known + State.Threads] === count;
    for (let i = 0; isSame && i < count; i++) isSame = i32[known + rowWords + i] === i32[ADVANCED + i];
    if (isSame) return 4 * known;
  }
  const state = i32[Pool.Top];
  if (state + rowWords + count > POOL + i32[sweep + Sweep.PoolWords]) {
    i32[Pool.IsFull] = 1;
    return 4 * GIVEN_UP;
  }
  i32[Pool.Top] = state + rowWords + count;
  fill(state, State.Columns, 0);
  fill(state + State.Columns, rowWords - State.Columns, 4 * UNKNOWN);
  i32[state + State.Next] = i32[bucket];
  i32[state + State.Group] = group;
  i32[state + State.Context] = context;
  i32[state + State.Threads] = count;
  i32[state + State.Verdicts + slot] = found;
  for (let i = 0; i < count; i++) i32[state + rowWords + i] = i32[ADVANCED + i];
  i32[bucket] = state;
  return 4 * state;
}

function mix(hash: number, value: number): number {
  return Math.imul(hash ^ (hash >>> 15) ^ value, 0x2545f491);
}
