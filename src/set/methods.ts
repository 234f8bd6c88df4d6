// What the methods of sets with and without rules have in common.
import type { AnswerLists, Question } from '../verify/answers.js';

export const question = (pick: Question['pick'], detail?: Question['detail']): Question => ({ pick, detail });

export const QUESTIONS = {
  all: question('all'),
  any: question('any'),
  first: question('first'),
  candidates: question('candidates'),
  find: question('all', 'first'),
  findFirst: question('first', 'first'),
  findAll: question('all', 'all'),
  count: question('all', 'count'),
};

export function bindMethods(set: object, prototype: object): void {
  for (const name of Object.getOwnPropertyNames(prototype)) {
    const method: unknown = Reflect.get(set, name);
    if (name !== 'constructor' && typeof method === 'function')
      Object.defineProperty(set, name, { value: method.bind(set), writable: true, configurable: true });
  }
}

/** The result of `matchBatch` for so many texts. */
export function inArrowForm(
  { documents, pairEnds, patterns }: AnswerLists,
  count: number,
): { offsets: Int32Array; indices: Int32Array } {
  const ends = new Int32Array(count + 1);
  for (let i = 0; i < documents.length; i++) {
    const last = i + 1 < documents.length ? documents.values[i + 1] : count;
    for (let document = documents.values[i]; document < last; ) ends[++document] = pairEnds.values[i];
  }
  return { offsets: ends, indices: patterns.copy() };
}
