// The threads that lead to no match from some positions of one document, so that no later start follows them again.

/**
 * They are noted at the multiples of NEAR in the stretch where a search starts, and from there on only where stretches
 * end. So a thread reads each byte only a few times, and a pattern keeps little for a long text.
 */
const NEAR = 32;
const STRETCH = 1 << 13;

type Threads = readonly number[];

export class DeadEnds {
  private readonly near = new Map<number, Threads>();
  private readonly far = new Map<number, Threads>();
  private stretchEnd = 0;

  startAt(start: number): void {
    if (start < this.stretchEnd) return;
    this.stretchEnd = start - (start % STRETCH) + STRETCH;
    this.near.clear();
  }

  /** The first position from `at` on at which they are noted. */
  markFrom(at: number): number {
    const spacing = at < this.stretchEnd ? NEAR : STRETCH;
    return spacing * Math.ceil(at / spacing);
  }

  hasAll(mark: number, threads: Threads): boolean {
    const dead = this.mapFor(mark).get(mark);
    return threads === dead || threads.every((thread) => dead?.includes(thread));
  }

  add(mark: number, threads: Threads): void {
    const map = this.mapFor(mark);
    const others = map.get(mark);
    map.set(mark, others?.concat(threads.filter((thread) => !others.includes(thread))) ?? threads);
  }

  private mapFor(mark: number): Map<number, Threads> {
    return mark % STRETCH === 0 ? this.far : this.near;
  }
}
