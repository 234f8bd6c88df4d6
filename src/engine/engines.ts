// Each pattern's engine, made on first use. They outlast any one plan.
import type { ParsedPattern } from '../syntax/parse.js';
import type { Engine } from './engine.js';
import { Re2Engine } from './re2-engine.js';
import { RegExpEngine } from './regexp-engine.js';
import { WordEngine } from './words/word-engine.js';

export class Engines {
  private readonly engines = new Map<number, Engine>();

  constructor(readonly parsed: (pattern: number) => ParsedPattern) {}

  of(pattern: number): Engine {
    let engine = this.engines.get(pattern);
    if (!engine) {
      engine = this.make(this.parsed(pattern));
      this.engines.set(pattern, engine);
    }
    return engine;
  }

  private make(pattern: ParsedPattern): Engine {
    if (pattern.engine === 'regexp') return new RegExpEngine(pattern);
    const engine = new Re2Engine(pattern);
    return pattern.wholeWords ? new WordEngine(pattern, engine) : engine;
  }
}
