import type { Figure } from './figure.js';

/** The numbers behind a figure, as the rows of a table with a header. */
export function figureData(figure: Figure): (readonly (string | number)[])[] {
  if (figure.type === 'table') return [figure.columns, ...figure.rows];
  if (figure.type === 'graph') {
    const { nodes, frames } = figure;
    return [
      ['Node', 'x', 'y', ...frames.map(({ label }) => label)],
      ...nodes.map(({ name, x, y }, k) => [name, x, y, ...frames.map(({ values }) => values[k])]),
    ];
  }
  const { x, y } = figure;
  if (figure.type === 'field') {
    const { frames } = figure;
    const centres = [figure.x, figure.y].map(({ range: [low, high], cells }) =>
      Array.from({ length: cells }, (_, k) => low + ((k + 0.5) * (high - low)) / cells),
    );
    const cells = centres[1].flatMap((second) => centres[0].map((first) => [first, second]));
    return [
      [x.label, y.label, ...frames.map(({ label }) => label || figure.title)],
      ...cells.map((cell, k) => [...cell, ...frames.map(({ values }) => values[k])]),
    ];
  }
  const framed = (figure.frames ?? []).flatMap(({ label, curves }) =>
    curves.map((curve) => ({ ...curve, name: `${curve.name}, ${label}` })),
  );
  const { categories } = figure.x;
  const rows = [...figure.curves, ...framed].flatMap(({ name, points }) =>
    points.map(([along, value]) => [name, categories?.[along] ?? along, value]),
  );
  return [['Curve', x.label, y.label], ...rows];
}
