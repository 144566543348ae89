import { formatNumber } from '../../numerics/format.js';
import type { Vector } from '../../numerics/linalg/vector.js';
import type { TestProblem } from '../../numerics/regularization/problems.js';
import type { Regularization } from '../../numerics/regularization/regularize.js';
import type { Grid } from '../fields/grid.js';
import type { Curve, Figure } from '../figures/figure.js';
import { curveOf, shown, spread, vectorFigures } from '../figures/vectors.js';

const MAX_FRAMES = 40;
const SURFACE_POINTS = 61;

interface Context {
  readonly truth?: Vector;
  readonly errors?: readonly number[];
  readonly noise: number;
  readonly grid?: Grid;
  readonly surface: TestProblem['surface'];
}

function positive(
  name: string,
  points: readonly (readonly [number, number])[],
  style?: Partial<Curve>,
): Curve {
  return {
    name,
    points: points.filter(([x, y]) => x > 0 && y > 0).map(([x, y]) => [shown(x), shown(y)]),
    ...style,
  };
}

function historyFigure({ steps, index }: Regularization, { errors, noise }: Context): Figure {
  const bySteps = (name: string, values: readonly number[]): Curve =>
    positive(
      name,
      values.map((value, k) => [k + 1, value]),
    );
  const size = steps[index].x.norm() || 1;
  return {
    type: 'curves',
    title: 'The iterates',
    x: { label: 'Iterate' },
    y: { label: 'Relative size', log: true },
    curves: [
      bySteps(
        'Residual',
        steps.map(({ residual }) => residual),
      ),
      bySteps(
        'Change',
        steps.map(({ change }) => change / size),
      ),
      ...(errors ? [bySteps('True error', errors)] : []),
      ...(noise > 0
        ? [
            positive(
              'Noise',
              [
                [1, noise],
                [steps.length, noise],
              ],
              { dashed: true },
            ),
          ]
        : []),
      positive('Chosen', [[index + 1, errors?.[index] ?? steps[index].residual]], {
        marker: 'ring',
      }),
    ],
  };
}

function cornerFigure({ steps, index }: Regularization): Figure {
  const points = steps.map(({ residual, x }) => [residual, x.norm()] as const);
  return {
    type: 'curves',
    title: 'L-curve',
    x: { label: 'Relative residual', log: true },
    y: { label: '‖x‖₂', log: true },
    curves: [positive('Iterates', points), positive('Chosen', [points[index]], { marker: 'ring' })],
  };
}

function solutionFigures(
  { steps, index, method }: Regularization,
  { truth, grid, surface }: Context,
): Figure[] {
  const { x } = steps[index];
  if (surface) {
    const axis = { range: [0, 1], cells: SURFACE_POINTS } as const;
    const at = (k: number): number => (k + 0.5) / SURFACE_POINTS;
    const values = Array.from({ length: SURFACE_POINTS ** 2 }, (_, k) =>
      shown(surface(x, at(k % SURFACE_POINTS), at(Math.floor(k / SURFACE_POINTS)))),
    );
    return [
      {
        type: 'field',
        title: 'Interpolated surface',
        x: { ...axis, label: 'x' },
        y: { ...axis, label: 'y' },
        frames: [{ label: '', values }],
      },
    ];
  }
  if ((grid && grid.size.length > 1) || x.complex)
    return vectorFigures('x', [{ label: '', vector: x }], grid);
  const picked = [...new Set([index, ...spread(steps.length, MAX_FRAMES)])].sort((a, b) => a - b);
  const frames = picked.map((k) => ({
    label: `Iterate ${k + 1}${method === 'tikhonov' ? `, λ = ${formatNumber(steps[k].lambda, 2)}` : ''}${k === index ? ' (chosen)' : ''}`,
    curves: [curveOf('x', steps[k].x, grid)],
  }));
  const curves = truth ? [{ ...curveOf('True solution', truth, grid), dashed: true }] : [];
  const axes = { x: { label: grid ? 'x' : 'Index' }, y: { label: 'x' } };
  return [
    { type: 'curves', title: 'Result x', ...axes, curves, frames, initial: picked.indexOf(index) },
  ];
}

export function regularizeFigures(run: Regularization, context: Context): Figure[] {
  const history = run.steps.length > 1 ? [historyFigure(run, context), cornerFigure(run)] : [];
  return [...solutionFigures(run, context), ...history];
}
