/** A line chart, as the numbers that its template draws. */

const [LEFT, RIGHT, TOP, BOTTOM] = [56, 740, 10, 170];

/** The smallest of 1, 2, 4, 8, 10, 20, 40, ... that is at least this. */
function roundUp(value: number): number {
  const power = 10 ** Math.floor(Math.log10(Math.max(value, 1)));
  return power * ([1, 2, 4, 8].find((factor) => factor * power >= value) ?? 10);
}

/** `values` are evenly spaced over `calls` calls. */
export function lineChart(title: string, values: number[], calls: number): object {
  const top = roundUp(Math.max(...values));
  const x = (share: number): string => (LEFT + share * (RIGHT - LEFT)).toFixed(1);
  const y = (value: number): string => (BOTTOM - (value / top) * (BOTTOM - TOP)).toFixed(1);
  return {
    title,
    summary: `From ${values[0]} to ${values.at(-1)}, with a peak of ${Math.max(...values)}.`,
    points: values.map((value, i) => `${x((i + 1) / values.length)},${y(value)}`).join(' '),
    rows: [0, 0.5, 1].map((share) => ({ y: y(share * top), label: share * top })),
    columns: [0, 0.25, 0.5, 0.75, 1].map((share) => ({ x: x(share), label: Math.round(share * calls) })),
  };
}
