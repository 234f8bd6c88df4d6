import { type Automaton, EDGE_COUNT, EDGES, FALLBACK, HAS_LITERAL } from '../automaton/automaton.js';
import { assemble } from '../wasm/assemble.js';

/**
 * The scan's inner loops, in WebAssembly: it reads memory without bounds checks, which makes it about
 * three times as fast as the same loop in JavaScript.
 *
 * A step must wait for the load of the one before, so `walk` follows several *lanes* of the text at
 * once. It only writes each entry to a *trace*, and so has no branch to mispredict. `pick` then
 * finds the hits in the trace, sixteen positions at a time.
 */

/** The most bytes for one scan. */
export const MAX_BLOCK = 1 << 17;

/** A walk covers `lanes * spacing` bytes. Spacings are fixed, so that they cost the loop nothing. */
export interface Shape {
  readonly lanes: number;
  readonly spacing: number;
}

/**
 * Largest first. Many lanes hide the most latency, and a short spacing wastes the least on a short
 * text. The largest has a trace of 16 kB, which leaves half of a first-level cache to the table.
 */
export const SHAPES: readonly Shape[] = [
  { lanes: 8, spacing: 500 },
  { lanes: 8, spacing: 100 },
  { lanes: 4, spacing: 40 },
  { lanes: 4, spacing: 16 },
];

const MAX_CHUNK = SHAPES[0].lanes * SHAPES[0].spacing;

/** Room for what a block needs before it, and for the lanes' rounding after it. */
const MARGIN = 4096;

/** Where things lie in the kernel's memory, in bytes. Pages that are never touched cost nothing. */
export const CLASSES = 0;
export const TEXT = 256;
const TRACE = TEXT + MAX_BLOCK + MARGIN;
export const HITS = TRACE + 4 * (MAX_CHUNK + MARGIN);
export const TABLE = HITS + 8 * MAX_BLOCK;

export interface Kernel {
  /** For each of SHAPES: walks `steps` bytes in each lane, the first lane from `start` in TEXT. */
  readonly walks: readonly ((start: number, steps: number, denseEnd: number) => void)[];
  /** Appends the hits in `[from, to)` of the trace to HITS, at byte `out`, and returns its new end. */
  pick(from: number, to: number, origin: number, out: number): number;
}

/** Shifting an entry into an address also drops its HAS_LITERAL bit. */
const address = (words: string): string => `(i32.shl ${words} (i32.const 2))`;
const add = (local: string, amount: string): string =>
  `(local.set ${local} (i32.add (local.get ${local}) ${amount}))`;

type Step = (entry: string, byteClass: string) => string;

const denseStep: Step = (entry, byteClass) => `
  (local.set ${entry} (i32.load offset=${TABLE} ${address(`(i32.add (local.get ${entry}) ${byteClass})`)}))`;

const mixedStep: Step = (entry, byteClass) => `
  (if (i32.lt_u ${address(`(local.get ${entry})`)} ${address('(local.get $denseEnd)')})
    (then ${denseStep(entry, byteClass)})
    (else (local.set ${entry} (call $sparseStep (local.get ${entry}) ${byteClass} (local.get $denseEnd)))))`;

/**
 * A lane starts at the root, so its first entries may lack a literal that began earlier. But lanes
 * overlap by that much, and the lane before writes those positions last.
 */
function walk(name: string, { lanes, spacing }: Shape, step: Step): string {
  const entries = Array.from({ length: lanes }, (_, lane) => `$entry${lane}`);
  const laneStep = (entry: string, lane: number): string => `
    ${step(entry, `(i32.load8_u offset=${CLASSES} (i32.load8_u offset=${TEXT + lane * spacing} (local.get $at)))`)}
    (i32.store offset=${TRACE + 4 * lane * spacing} (local.get $slot) (local.get ${entry}))`;
  return `
  (func $${name} (param $at i32) (param $steps i32) (param $denseEnd i32)
    (local $slot i32) ${entries.map((entry) => `(local ${entry} i32)`).join(' ')}
    (loop $nextByte
      ${entries.map(laneStep).join('')}
      ${add('$at', '(i32.const 1)')}
      ${add('$slot', '(i32.const 4)')}
      (br_if $nextByte (i32.lt_u (local.get $slot) ${address('(local.get $steps)')}))))`;
}

/** The same as `step` in automaton.ts. */
const SPARSE_STEP = `
  (func $sparseStep (param $state i32) (param $class i32) (param $denseEnd i32) (result i32)
    (local $edge i32) (local $end i32)
    (local.set $state (i32.and (local.get $state) (i32.const ${~HAS_LITERAL})))
    (loop $nextState
      (local.set $edge ${address('(local.get $state)')})
      (local.set $end (i32.load offset=${TABLE + 4 * EDGE_COUNT} (local.get $edge)))
      (local.set $end (i32.add (local.get $edge) (i32.shl (local.get $end) (i32.const 3))))
      (block $noEdge
        (loop $nextEdge
          (br_if $noEdge (i32.eq (local.get $edge) (local.get $end)))
          (if (i32.eq (i32.load offset=${TABLE + 4 * EDGES} (local.get $edge)) (local.get $class))
            (then (return (i32.load offset=${TABLE + 4 * EDGES + 4} (local.get $edge)))))
          ${add('$edge', '(i32.const 8)')}
          (br $nextEdge)))
      (local.set $state (i32.load offset=${TABLE + 4 * FALLBACK} ${address('(local.get $state)')}))
      (br_if $nextState (i32.ge_u (local.get $state) (local.get $denseEnd))))
    (i32.load offset=${TABLE} ${address('(i32.add (local.get $state) (local.get $class))')}))`;

const eightEntries = (offset: number): string => `
  (i16x8.narrow_i32x4_s
    (v128.load offset=${TRACE + offset} ${address('(local.get $from)')})
    (v128.load offset=${TRACE + offset + 16} ${address('(local.get $from)')}))`;

const PICK = `
  (func $pick (param $from i32) (param $to i32) (param $origin i32) (param $out i32) (result i32)
    (local $signs i32) (local $at i32)
    (loop $nextSixteen
      ;; Narrowing keeps each entry's sign, which is its HAS_LITERAL bit.
      (local.set $signs (i8x16.bitmask (i8x16.narrow_i16x8_s ${eightEntries(0)} ${eightEntries(32)})))
      (block $noMore
        (loop $nextHit
          (br_if $noMore (i32.eqz (local.get $signs)))
          (local.set $at (i32.add (local.get $from) (i32.ctz (local.get $signs))))
          (br_if $noMore (i32.ge_u (local.get $at) (local.get $to)))
          (i32.store offset=${HITS} (local.get $out)
            (i32.load offset=${TABLE} ${address(`(i32.load offset=${TRACE} ${address('(local.get $at)')})`)}))
          (i32.store offset=${HITS + 4} (local.get $out) (i32.add (local.get $origin) (local.get $at)))
          ${add('$out', '(i32.const 8)')}
          (local.set $signs (i32.and (local.get $signs) (i32.sub (local.get $signs) (i32.const 1))))
          (br $nextHit)))
      ${add('$from', '(i32.const 16)')}
      (br_if $nextSixteen (i32.lt_u (local.get $from) (local.get $to))))
    (local.get $out))`;

/** The part of the WebAssembly global that is used here; Node's types leave it out. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (limits: { initial: number; maximum: number }) => { buffer: ArrayBuffer };
  Instance: new (
    module: object,
    imports: object,
  ) => { exports: Record<string, (...numbers: number[]) => number> };
};

const PAGE_BYTES = 1 << 16;

/** For tables that are all dense, and for those with sparse states. */
const modules = new Map<Step, object>();

/** A kernel with its own memory, or undefined where WebAssembly or its address space is not to be had. */
export function loadKernel({
  table,
  denseEnd,
}: Automaton): { kernel: Kernel; memory: ArrayBuffer } | undefined {
  const step = denseEnd < table.length ? mixedStep : denseStep;
  const pages = Math.ceil((TABLE + table.byteLength) / PAGE_BYTES);
  try {
    const module = modules.get(step) ?? new WebAssembly.Module(assemble(source(step)));
    modules.set(step, module);
    const memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    const { exports } = new WebAssembly.Instance(module, { env: { memory } });
    const walks = SHAPES.map((_, index) => exports[`walk${index}`]);
    return { kernel: { walks, pick: exports.pick }, memory: memory.buffer };
  } catch {
    return undefined;
  }
}

function source(step: Step): string {
  return [...SHAPES.map((shape, index) => walk(`walk${index}`, shape, step)), SPARSE_STEP, PICK].join('');
}
