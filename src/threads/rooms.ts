// Buffers for tasks under way, which threads share and which are used again.

/**
 * They are shared and never moved, because a thread that has once moved a buffer away has V8 check each
 * access to a typed array, which slows matching. Pages that are never touched cost nothing.
 */
export class Rooms {
  private readonly free: Buffer[] = [];

  constructor(private readonly bytes: number) {}

  take(): Buffer {
    return this.free.pop() ?? Buffer.from(new SharedArrayBuffer(this.bytes));
  }

  giveBack(room: Buffer): void {
    this.free.push(room);
  }
}
