import type { ParsedPattern } from '../syntax/parse.js';
import type { Subject } from '../text/subject.js';
import type { Collector } from './collector.js';
import type { Engine } from './engine.js';

/** Why RegExp refuses a pattern, or undefined if it does not. */
export function regExpFault(source: string, flags: string): string | undefined {
  try {
    // Some faults, such as being too large, show only at the first run.
    new RegExp(source, flags).test('');
    return undefined;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    return error.message.slice(error.message.lastIndexOf(': ') + 2);
  }
}

export class RegExpEngine implements Engine {
  private readonly regExp: RegExp;

  constructor({ source, flags }: ParsedPattern) {
    this.regExp = new RegExp(source, `${flags}g`);
  }

  test(subject: Subject): boolean {
    this.regExp.lastIndex = 0;
    return this.regExp.test(subject.string);
  }

  collect(collector: Collector): void {
    const { regExp } = this;
    const { subject } = collector;
    const { string } = subject;
    regExp.lastIndex = 0;
    while (!collector.full) {
      const found = regExp.exec(string);
      if (!found) return;
      const end = regExp.lastIndex;
      collector.count++;
      if (collector.matches) {
        collector.add(subject.offsetOfUnit(found.index), subject.offsetOfUnit(end), found.slice(1), {
          ...found.groups,
        });
      }
      if (end === found.index) regExp.lastIndex += (string.codePointAt(end) ?? 0) > 0xffff ? 2 : 1;
    }
  }
}
