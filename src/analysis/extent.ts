// How long the texts that fit part of a pattern can be, and which bytes they can hold.
import type { Node, Sequence } from '../syntax/tree.js';
import { type Direction, nodesOn, type Path } from './path.js';

/** Bounds on the texts that fit part of a pattern: each is within them, though not all within fit. */
export interface Extent {
  readonly canBeEmpty: boolean;
  /** In bytes; Infinity if there is no bound. */
  readonly maxLength: number;
  /** Bit b says that ASCII byte b can occur. Bit 128 speaks for all other bytes. */
  readonly bytes: bigint;
}

const NON_ASCII = 128;
const ALL_BYTES = (1n << 129n) - 1n;
const EMPTY: Extent = { canBeEmpty: true, maxLength: 0, bytes: 0n };
const ANYTHING: Extent = { canBeEmpty: true, maxLength: Infinity, bytes: ALL_BYTES };

/** A longer path counts as unbounded, so that many cuts in one long pattern stay cheap. */
const MAX_PATH_NODES = 256;

const cache = new WeakMap<Node, Extent>();

export function canHold(extent: Extent, byte: number): boolean {
  return ((extent.bytes >> BigInt(Math.min(byte, NON_ASCII))) & 1n) === 1n;
}

/** Whether it can run through words and spaces alike. */
export function crossesWords(extent: Extent): boolean {
  return canHold(extent, 0x20) && canHold(extent, 0x65);
}

/** Whether nothing short of the document's edge is sure to stop it. */
export function isEndless(extent: Extent): boolean {
  return extent.maxLength === Infinity && extent.bytes === ALL_BYTES;
}

export function extentOfPath(path: Path, direction: Direction): Extent {
  const nodes = nodesOn(path, direction, MAX_PATH_NODES);
  return nodes.length < MAX_PATH_NODES ? extentOfSequence(nodes) : ANYTHING;
}

export function extentOfSequence(sequence: Sequence): Extent {
  let { canBeEmpty, maxLength, bytes } = EMPTY;
  for (const node of sequence) {
    const extent = extentOf(node);
    canBeEmpty &&= extent.canBeEmpty;
    maxLength += extent.maxLength;
    bytes |= extent.bytes;
  }
  return { canBeEmpty, maxLength, bytes };
}

export function extentOf(node: Node): Extent {
  let extent = cache.get(node);
  if (!extent) {
    extent = measure(node);
    cache.set(node, extent);
  }
  return extent;
}

function measure(node: Node): Extent {
  switch (node.kind) {
    case 'char': {
      const { possible } = node.set;
      const highest = possible.at(-1) ?? 0;
      let bytes = highest < NON_ASCII ? 0n : 1n << BigInt(NON_ASCII);
      for (let i = 0; possible[i] < NON_ASCII; i += 2)
        bytes |= (1n << BigInt(Math.min(possible[i + 1] + 1, NON_ASCII))) - (1n << BigInt(possible[i]));
      const maxLength = highest < 0x80 ? 1 : highest < 0x800 ? 2 : highest < 0xd800 ? 3 : 4;
      return { canBeEmpty: false, maxLength, bytes };
    }
    case 'assertion':
    case 'mark':
    case 'look':
      return EMPTY;
    case 'choice':
      return node.branches.map(extentOfSequence).reduce((a, b) => ({
        canBeEmpty: a.canBeEmpty || b.canBeEmpty,
        maxLength: Math.max(a.maxLength, b.maxLength),
        bytes: a.bytes | b.bytes,
      }));
    case 'repeat': {
      const body = extentOfSequence(node.body);
      if (node.max === 0 || body.maxLength === 0) return EMPTY;
      return { ...body, canBeEmpty: body.canBeEmpty || node.min === 0, maxLength: body.maxLength * node.max };
    }
    case 'opaque':
      return ANYTHING;
  }
}
