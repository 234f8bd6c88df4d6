import { figure } from './measure.js';

export interface Series {
  readonly name: string;
  readonly values: readonly (number | undefined)[];
}

const [WIDTH, HEIGHT] = [680, 400];
const [LEFT, RIGHT, TOP, BOTTOM] = [70, WIDTH - 100, 45, HEIGHT - 50];
const COLOURS = ['#0b62a4', '#c2571a', '#666666'];

function logScale(low: number, high: number, from: number, to: number): (value: number) => string {
  return (value) => (from + ((to - from) * Math.log(value / low)) / Math.log(high / low)).toFixed(1);
}

function label(
  x: string | number,
  y: string | number,
  anchor: string,
  text: string,
  colour = '#222222',
): string {
  return `<text x="${x}" y="${y}" dy="4" text-anchor="${anchor}" fill="${colour}">${text}</text>`;
}

/** An SVG of throughput against pattern count, with both axes logarithmic. */
export function drawChart(counts: readonly number[], series: readonly Series[]): string {
  const powers = series.flatMap(({ values }) =>
    values.flatMap((value) => (value ? [Math.log10(value)] : [])),
  );
  const [low, high] = [Math.floor(Math.min(...powers)), Math.ceil(Math.max(...powers))];
  const x = logScale(counts[0], counts[counts.length - 1], LEFT, RIGHT);
  const y = logScale(10 ** low, 10 ** high, BOTTOM, TOP);
  const grid = Array.from({ length: high - low + 1 }, (_, i) => 10 ** (low + i)).flatMap((value) => [
    `<line x1="${LEFT}" x2="${RIGHT}" y1="${y(value)}" y2="${y(value)}" stroke="#dddddd"/>`,
    label(LEFT - 10, y(value), 'end', figure(value)),
  ]);
  const lines = series.flatMap(({ name, values }, i) => {
    const points = values.flatMap((value, k) => (value ? [[x(counts[k]), y(value)]] : []));
    if (points.length === 0) return [];
    return [
      `<polyline points="${points.join(' ')}" fill="none" stroke="${COLOURS[i]}" stroke-width="2"/>`,
      ...points.map(([cx, cy]) => `<circle cx="${cx}" cy="${cy}" r="3.5" fill="${COLOURS[i]}"/>`),
      label(RIGHT + 15, TOP + 20 * i, 'start', `● ${name}`, COLOURS[i]),
    ];
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${WIDTH}" height="${HEIGHT}" font-family="sans-serif" font-size="13">`,
    '<title>Throughput by the number of patterns</title>',
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#ffffff"/>`,
    label(LEFT, 18, 'start', 'Throughput in MB/s, on one thread'),
    ...grid,
    ...counts.map((count) => label(x(count), BOTTOM + 16, 'middle', figure(count))),
    label((LEFT + RIGHT) / 2, HEIGHT - 14, 'middle', 'patterns'),
    ...lines,
    '</svg>\n',
  ].join('\n');
}
