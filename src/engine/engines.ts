import type { ParsedPattern } from '../syntax/parse.js';
import type { Engine } from './engine.js';
import { Re2Engine } from './re2-engine.js';
import { RegExpEngine } from './regexp-engine.js';

/** Each pattern's engine, made on first use. They outlast any one plan. */
export class Engines {
  private readonly engines = new Map<number, Engine>();

  constructor(readonly patterns: readonly ParsedPattern[]) {}

  of(index: number): Engine {
    let engine = this.engines.get(index);
    if (!engine) {
      const pattern = this.patterns[index];
      engine = pattern.engine === 're2' ? new Re2Engine(pattern) : new RegExpEngine(pattern);
      this.engines.set(index, engine);
    }
    return engine;
  }

  /** For the strategies with windows, which only patterns on RE2 get. */
  windowed(index: number): Re2Engine {
    return this.of(index) as Re2Engine;
  }
}
