// A rewritten text, as the things that it is made of.

/** Takes them in order: stretches of the old text, and new texts. */
export interface PartWriter {
  keep(start: number, end: number): void;
  put(text: string): void;
}

/** Gives them, as often as it is called. They are not listed, since one text may have millions. */
export type Parts = (writer: PartWriter) => void;

/** The new text that `parts` make of the `old` one. */
export function joined(old: Buffer, parts: Parts): string {
  const texts: string[] = [];
  parts({
    keep: (start, end) => texts.push(old.toString('utf8', start, end)),
    put: (text) => texts.push(text.toWellFormed()),
  });
  return texts.join('');
}

/** The same, with each `char` of `old` as a new text, which is then spelled anew. It is ASCII. */
export function respelling(char: string, old: Buffer, parts: Parts): Parts {
  const code = char.charCodeAt(0);
  return (writer) => {
    const keep = (start: number, end: number): void => {
      let from = start;
      for (let at = start; at < end; at++) {
        if (old[at] !== code) continue;
        writer.keep(from, at);
        writer.put(char);
        from = at + 1;
      }
      writer.keep(from, end);
    };
    parts({ keep, put: (text) => writer.put(text) });
  };
}
