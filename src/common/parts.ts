// A rewritten text, as the things that it is made of.

/** In order: new texts, and stretches of the old one as their start and end. It is flat, since one text may have millions. */
export type Parts = readonly (string | number)[];

export function forEachPart(
  parts: Parts,
  keep: (start: number, end: number) => void,
  put: (text: string) => void,
): void {
  for (let at = 0; at < parts.length; at++) {
    const part = parts[at];
    if (typeof part === 'string') put(part);
    else keep(part, parts[++at] as number);
  }
}
