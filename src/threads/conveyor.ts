// Sends tasks ahead of their consumer, each with a room for its bytes, and hands them back in order.
import { ReadAhead } from '../flow/read-ahead.js';

/** Starts the next task in `room`, or gives undefined after the last. */
export type Send<Sent> = (room: Buffer) => Promise<Sent | undefined>;

/**
 * Rooms are shared and never moved, because a thread that has once moved a buffer away has V8 check each
 * access to a typed array, which slows matching. Pages that are never touched cost nothing.
 */
export class Conveyor<Sent> {
  private readonly free: Buffer[] = [];
  private readonly ahead: ReadAhead<{ sent: Sent; room: Buffer }>;

  /** `depth` says how many tasks may be under way, beyond the one whose results are being taken. */
  constructor(depth: () => number, roomBytes: number, send: Send<Sent>) {
    const next = async (): Promise<{ sent: Sent; room: Buffer } | undefined> => {
      const room = this.free.pop() ?? Buffer.from(new SharedArrayBuffer(roomBytes));
      const sent = await send(room);
      return sent && { sent, room };
    };
    this.ahead = new ReadAhead(next, depth);
  }

  /** A task's room is used again once the next is asked for. */
  async *[Symbol.asyncIterator](): AsyncGenerator<Sent> {
    try {
      for (let item = await this.ahead.next(); item; item = await this.ahead.next()) {
        yield item.sent;
        this.free.push(item.room);
      }
    } finally {
      this.close();
    }
  }

  /** Sends no more. A consumer that waits gets `reason`. */
  close(reason?: unknown): void {
    this.ahead.close(reason);
  }
}
