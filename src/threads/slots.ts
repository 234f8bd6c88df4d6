// A few values by their ids, which come and go.

/**
 * A Map would do, but each of its outgrown tables points to the next. Once one is in the old generation, all that
 * ever stood in the Map ends up there too, and the heap grows with the length of the job.
 */
export class Slots<T> {
  private readonly entries: { id: number; value: T }[] = [];

  get size(): number {
    return this.entries.length;
  }

  put(id: number, value: T): void {
    this.entries.push({ id, value });
  }

  take(id: number): T | undefined {
    const index = this.entries.findIndex((entry) => entry.id === id);
    return index < 0 ? undefined : this.entries.splice(index, 1)[0].value;
  }

  takeAll(): T[] {
    return this.entries.splice(0).map(({ value }) => value);
  }
}
