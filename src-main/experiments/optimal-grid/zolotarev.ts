import { Complex } from '../../numerics/complex.js';
import { reals } from '../../numerics/linalg/entrywise.js';
import { Vector } from '../../numerics/linalg/vector.js';
import { largest, smallest } from '../../numerics/rounding.js';
import type { Task } from '../../numerics/task.js';
import { impedanceFunction } from '../../numerics/waves/steps.js';
import {
  checkPoints,
  checkResolved,
  impedanceError,
  layerBounds,
  layerRate,
  layerSize,
  splitOf,
  zolotarevLayer,
  type LayerProblem,
  type ZolotarevLayer,
} from '../../numerics/waves/zolotarev-layer.js';
import { separated } from '../fields/intervals.js';
import {
  curveAlong,
  guide,
  onLogAxis,
  planeField,
  rootFigure,
  signedLogScale,
} from '../figures/approximation.js';
import type { CurvesFigure, Figure } from '../figures/figure.js';
import { spread } from '../figures/vectors.js';
import { arrayOf, UNBOUNDED } from '../outcome.js';
import {
  checkSpectrum,
  loadOperator,
  SPECTRUM_FIELDS,
  type Design,
  type Designed,
} from './design.js';

const SIZES_DRAWN = 8;
/** The error vanishes at the nodes, and is drawn down to this share of its peaks. */
const DEPTH_DRAWN = 1e-3;

function sizeFigure(problem: LayerProblem, size: number): CurvesFigure {
  const sizes = spread(size, SIZES_DRAWN).map((k) => k + 1);
  const bound = (side: 'lower' | 'upper'): number[] =>
    sizes.map((n) => layerBounds(problem, n)[side]);
  return {
    type: 'curves',
    title: 'Error against size',
    x: { label: 'Points' },
    y: { label: 'Largest relative error', log: true },
    curves: [
      curveAlong(
        'Measured',
        sizes,
        sizes.map((n) => onLogAxis(zolotarevLayer(problem, n).error)),
      ),
      curveAlong('Bounds', sizes, bound('upper'), { dashed: true }),
      curveAlong('Bounds', sizes, bound('lower').map(onLogAxis), { dashed: true }),
    ],
  };
}

function figuresOf(
  problem: LayerProblem,
  layer: ZolotarevLayer,
  poles: readonly Complex[],
): Figure[] {
  const size = layer.steps.dual.length;
  const ends = problem.intervals.flat().map(Math.abs);
  const { axis, place } = signedLogScale('z', smallest(ends));
  const errorAt = impedanceError(layer.steps, problem.step);
  const curves = checkPoints(problem, size).map((grid) =>
    curveAlong(
      'Error',
      grid.map(place),
      grid.map((z) => onLogAxis(Math.max(DEPTH_DRAWN * layer.error, errorAt(new Complex(z))))),
    ),
  );
  const places = problem.intervals.flat().map(place);
  const bounds = [
    guide('Bounds', places, layer.upper),
    guide('Bounds', places, onLogAxis(layer.lower)),
  ];
  return [
    {
      type: 'curves',
      title: 'Error of the impedance',
      x: axis,
      y: { label: 'Relative error', log: true },
      curves: [...curves, ...bounds],
    },
    planeField('log₁₀ of the error over the plane', [smallest(ends), largest(ends)], (re, im) =>
      errorAt(new Complex(re, im)),
    ),
    rootFigure('Poles and nodes', [
      { name: 'Poles', roots: poles, marker: 'diamond' },
      { name: 'Nodes', roots: layer.nodes.map((z) => new Complex(z)), marker: 'dot' },
    ]),
    sizeFigure(problem, size),
  ];
}

export const zolotarev: Design = {
  fields: SPECTRUM_FIELDS,
  tolerance: 1e-6,
  remedy: 'Loosen the tolerance, or narrow the intervals.',
  check(experiment) {
    checkSpectrum(experiment);
    if (experiment.intervals) checkResolved(separated(experiment.intervals)[0][0], experiment.step);
  },
  start(experiment, inputs, { tolerance, memory }) {
    const operator = loadOperator(experiment, inputs, memory);
    function* compute(): Task<Designed> {
      const problem = {
        intervals: separated((yield* operator.spectrum()).intervals),
        step: experiment.step,
      };
      checkResolved(problem.intervals[0][0], problem.step);
      const size = experiment.size ?? layerSize(problem, tolerance);
      yield { method: 'zolotarev', products: 0 };
      const layer = zolotarevLayer(problem, size);
      const { steps, error, digits } = layer;
      const { arrays, work } = yield* operator.applied(steps);
      const poles = impedanceFunction(steps).poles();
      return {
        steps,
        error,
        work,
        values: {
          maxError: Math.min(error, UNBOUNDED),
          lowerBound: layer.lower,
          ...(layer.upper < Infinity && { upperBound: layer.upper }),
          rate: layerRate(problem),
          travellingNodes: problem.intervals[0][0] < 0 ? splitOf(problem, size)[0] : 0,
          digits,
        },
        warnings: [],
        arrays: { nodes: arrayOf(reals(layer.nodes)), poles: arrayOf(Vector.of(poles)), ...arrays },
        figures: () => figuresOf(problem, layer, poles),
      };
    }
    return compute();
  },
};
