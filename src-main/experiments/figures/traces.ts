/** Figures of the estimates of a trace. */
import type { Complex } from '../../numerics/complex.js';
import { Vector } from '../../numerics/linalg/vector.js';
import { largest } from '../../numerics/rounding.js';
import type { Trace } from '../../numerics/traces/problem.js';
import type { Grid } from '../fields/grid.js';
import type { Curve, CurvesFigure, Figure } from './figure.js';
import { planeCurve, planeFigure } from './poles.js';
import { curveOf, shown, spread } from './vectors.js';

const MAX_POINTS = 400;
/** So many nodes along each axis of a grid are enough to show the pattern of its colours. */
const SHOWN_SIDE = 48;

function runningFigure(name: string, running: NonNullable<Trace['running']>): CurvesFigure {
  const curve = (label: string, side: number): Curve => ({
    name: label,
    dashed: side !== 0,
    points: spread(running.length, MAX_POINTS).map((k) => [
      running[k].products,
      running[k].value + side * running[k].error,
    ]),
  });
  return {
    type: 'curves',
    title: 'The running estimate',
    x: { label: 'Products with A' },
    y: { label: name },
    curves: [curve('Estimate', 0), curve('Upper end', 1), curve('Lower end', -1)],
  };
}

function passFigure({ passes = [], value, error }: Trace): CurvesFigure {
  const size = value.abs() || 1;
  const points = passes
    .map(
      ({ colours, value: estimate }, k) =>
        [
          colours,
          shown((k + 1 === passes.length ? error : Math.abs(estimate - value.re)) / size),
        ] as const,
    )
    .filter(([, gap]) => gap > 0);
  return {
    type: 'curves',
    title: `Probing at the distances ${passes.map(({ distance }) => distance).join(', ')}`,
    x: { label: 'Colours' },
    y: { label: 'Relative error', log: true },
    curves: [{ name: 'Error', points }],
  };
}

/** On a plane grid a corner of the colouring is drawn, and otherwise the sizes of its classes. */
function colourFigures(colours: Uint32Array, grid?: Grid): Figure[] {
  if (grid?.size.length === 2) {
    const [x, y] = grid.size.map((size, axis) => {
      const cells = Math.min(size, SHOWN_SIDE);
      return { label: axis === 0 ? 'Column' : 'Row', range: [0.5, cells + 0.5] as const, cells };
    });
    const values = Array.from(
      { length: x.cells * y.cells },
      (_, k) => 1 + colours[Math.floor(k / x.cells) * grid.size[0] + (k % x.cells)],
    );
    return [
      { type: 'field', title: 'Colours of the nodes', x, y, frames: [{ label: '', values }] },
    ];
  }
  const sizes = new Float64Array(largest(colours) + 1);
  for (const colour of colours) sizes[colour]++;
  const curve = curveOf('Nodes', new Vector(sizes.filter((size) => size > 0)));
  return [
    {
      type: 'curves',
      title: 'Nodes of each colour',
      x: { label: 'Colour' },
      y: { label: 'Nodes', log: true },
      curves: [{ ...curve, marker: 'dot' }],
    },
  ];
}

export function poleFigures(poles: readonly Complex[] = []): Figure[] {
  return poles.length < 2
    ? []
    : [planeFigure('Poles of the rational function', [planeCurve('Poles', poles, 'diamond')])];
}

export function traceFigures(name: string, trace: Trace, grid?: Grid): Figure[] {
  const { running = [], passes = [], colours, eigenvalues, poles } = trace;
  const figures: Figure[] = [];
  if (running.length > 1) figures.push(runningFigure(name, running));
  if (passes.length > 1) figures.push(passFigure(trace));
  if (colours) figures.push(...colourFigures(colours, grid));
  if (eigenvalues) {
    const curves = [curveOf('Eigenvalues', new Vector(eigenvalues))];
    figures.push({
      type: 'curves',
      title: 'Eigenvalues',
      x: { label: 'Number' },
      y: { label: 'Eigenvalue' },
      curves,
    });
  }
  return [...figures, ...poleFigures(poles)];
}
