// Flat data as one stretch of bytes, and back without copying: for files, and for threads that share memory.
import { isTypedArray } from 'node:util/types';

const ARRAYS = { Uint8Array, Uint16Array, Int32Array };
type ArrayName = keyof typeof ARRAYS;

/** Stands for a typed array in the JSON: its type, its offset after the JSON, and its length. */
interface Reference {
  readonly $array: readonly [ArrayName, number, number];
}

const aligned = (offset: number): number => Math.ceil(offset / 8) * 8;

/** The layout: the JSON's length in 8 bytes, the JSON, and then the arrays. Each part starts at a multiple of 8. */
export interface Packed {
  readonly length: number;
  writeTo(bytes: Buffer): void;
}

/** `data` is what JSON can hold, with typed arrays. */
export function pack(data: unknown): Packed {
  const arrays: [Uint8Array, number][] = [];
  let end = 0;
  const json = JSON.stringify(data, (_, value: unknown) => {
    if (!isTypedArray(value)) return value;
    const offset = end;
    arrays.push([new Uint8Array(value.buffer, value.byteOffset, value.byteLength), offset]);
    end = aligned(end + value.byteLength);
    return { $array: [value[Symbol.toStringTag], offset, value.length] };
  });
  const jsonLength = Buffer.byteLength(json);
  const start = aligned(8 + jsonLength);
  return {
    length: start + end,
    writeTo(bytes) {
      bytes.writeUInt32LE(jsonLength);
      bytes.write(json, 8);
      for (const [array, offset] of arrays) bytes.set(array, start + offset);
    },
  };
}

/** The result's arrays lie in `buffer`. */
export function unpack(buffer: ArrayBufferLike): unknown {
  const bytes = Buffer.from(buffer);
  const jsonLength = bytes.readUInt32LE();
  return JSON.parse(bytes.toString('utf8', 8, 8 + jsonLength), (_, value: Partial<Reference> | null) => {
    if (!value?.$array) return value;
    const [name, offset, length] = value.$array;
    return new ARRAYS[name](buffer as ArrayBuffer, aligned(8 + jsonLength) + offset, length);
  });
}
