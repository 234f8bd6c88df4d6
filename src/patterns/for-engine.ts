// A pattern as each engine is to read it, which is how the catalog holds it.
import { regExpFault } from '../engine/regexp-engine.js';
import { needsRespelling, respell } from '../syntax/respell.js';
import { Unspellable } from '../syntax/respell-class.js';
import { unaccentedPattern } from '../syntax/unaccented.js';
import { ENGINE_FLAGS, engineFlags, Flag, readFlags, type Spec } from './spec.js';

export function forRe2(spec: Spec, ignoreAccents: boolean): Spec {
  return ignoreAccents ? { ...spec, source: unaccentedPattern(spec.source, 're2') } : spec;
}

/** `doubt` says why the pattern could not keep RE2's spellings, so that RegExp reads it as it stands. */
export interface RegExpSpec extends Spec {
  readonly doubt?: string;
}

/** The pattern in RegExp's own syntax, or else why RegExp cannot run it. */
export function forRegExp(given: Spec, ignoreAccents: boolean): RegExpSpec | string {
  const { source, flags } = given;
  // The u flag must not make an error of a pattern that is valid without it.
  const unicode = (flags & Flag.Unicode) !== 0 && regExpFault(source, engineFlags(flags)) === undefined;
  const spelled =
    !(flags & Flag.FromRegExp) && needsRespelling(source, unicode)
      ? respelled(given, ignoreAccents)
      : undefined;
  if (typeof spelled === 'object') return spelled;
  // What RegExp accepts is never refused, since released programs and saved sets may hold it.
  const kept = unicode ? flags : flags & ~Flag.Unicode;
  const fault = regExpFault(source, engineFlags(kept));
  if (fault !== undefined) return spelled ?? fault;
  const read = ignoreAccents ? unaccentedPattern(source, unicode ? 'unicode' : 'regexp') : source;
  return { source: read, flags: kept, doubt: spelled };
}

function respelled({ source, flags }: Spec, ignoreAccents: boolean): Spec | string {
  try {
    // Accents go first, since a named class that is spelled out as ranges must gain no base letters.
    const spelled = respell(ignoreAccents ? unaccentedPattern(source, 'mixed') : source, engineFlags(flags));
    const spec = { source: spelled.source, flags: (flags & ~ENGINE_FLAGS) | readFlags(spelled.flags) };
    return regExpFault(spelled.source, spelled.flags) ?? spec;
  } catch (error) {
    if (error instanceof Unspellable) return error.message;
    throw error;
  }
}
