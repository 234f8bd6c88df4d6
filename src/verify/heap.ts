// A binary heap in a plain array, with its first item at index 0.

export type Order<T> = (a: T, b: T) => boolean;

/** Moves the item at `from` down to its place. */
export function sink<T>(heap: T[], precedes: Order<T>, from = 0): void {
  const item = heap[from];
  let at = from;
  for (let child = 2 * at + 1; child < heap.length; child = 2 * at + 1) {
    if (child + 1 < heap.length && precedes(heap[child + 1], heap[child])) child++;
    if (!precedes(heap[child], item)) break;
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = item;
}

export function makeHeap<T>(items: T[], precedes: Order<T>): void {
  for (let at = (items.length >> 1) - 1; at >= 0; at--) sink(items, precedes, at);
}
