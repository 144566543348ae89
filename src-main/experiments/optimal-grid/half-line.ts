import { Complex } from '../../numerics/complex.js';
import { InputError } from '../../numerics/errors.js';
import { formatNumber } from '../../numerics/format.js';
import { Vector } from '../../numerics/linalg/vector.js';
import { largest } from '../../numerics/rounding.js';
import type { Interval } from '../../numerics/spectral/enclosure.js';
import type { Task } from '../../numerics/task.js';
import {
  continuumFractions,
  exactImpedance,
  mapError,
  oneSidedMap,
  ratesOf,
  twoSidedMap,
  type Equation,
  type Impedance,
} from '../../numerics/waves/anisotropic-map.js';
import {
  checkGridSize,
  MAX_GRID_SIZE,
  PadeChebyshev,
} from '../../numerics/waves/pade-chebyshev.js';
import { admittanceOf, complexSteps, type RealSteps } from '../../numerics/waves/steps.js';
import { curveAlong, onLogAxis, planeField, signedLogScale } from '../figures/approximation.js';
import type { CurvesFigure, FieldFigure } from '../figures/figure.js';
import { spread } from '../figures/vectors.js';
import { arrayOf, UNBOUNDED } from '../outcome.js';
import type { Design, Designed } from './design.js';
import type { GridExperiment } from './schema.js';
import {
  checkNoStep,
  needed,
  sizeFigure,
  sizeOf,
  stepLengthFigure,
  type ErrorAt,
} from './sizing.js';

const POINTS = 201;
const MAX_RATIO = 1e12;
const MARKS = 24;
/** The figure of the sizes shows these anisotropies beside the user's. */
const COMPARED = [0.5, 0.9];

interface Problem {
  readonly band: Interval;
  /** Of the grid: half the interval, or infinite. */
  readonly reach: number;
  readonly equation?: Equation;
  /** The values of λ at which the error is measured. */
  readonly points: Float64Array;
}

function checkBand([low, high]: Interval, length: number | undefined): void {
  const refusal = (message: string): InputError => new InputError('grid/band', message, ['band']);
  if (low >= high) throw refusal('The band is empty. Give its lower end first.');
  if (length === undefined && low <= 0)
    throw refusal(
      'On a half-line the band must be positive. Give a "length", or take the design zolotarev for waves.',
    );
  if (low > 0 && high > MAX_RATIO * low)
    throw refusal(
      `The ends of the band differ by more than a factor of ${formatNumber(MAX_RATIO)}. Narrow it, or take the design zolotarev.`,
    );
  if (length && low < 0)
    checkGridSize(
      Math.floor((length * Math.sqrt(-low)) / (2 * Math.PI)),
      'Narrow the band, or shorten the length.',
    );
}

function equationOf(experiment: GridExperiment): Equation | undefined {
  const { anisotropy, coefficient = 1, length } = experiment;
  if (anisotropy === undefined) {
    const stray = (['coefficient', 'evaluateAt'] as const).find(
      (name) => experiment[name] !== undefined,
    );
    if (!stray) return undefined;
    throw new InputError(
      'experiment/unused-field',
      'This needs an "anisotropy". Give one, which may be 0, or remove this.',
      [stray],
    );
  }
  if (length === undefined ? coefficient > anisotropy ** 2 : coefficient !== 0)
    return { anisotropy, coefficient };
  throw new InputError(
    'grid/no-map',
    length === undefined
      ? 'No solution decays unless c exceeds a². Raise the coefficient, or give a "length".'
      : 'With c = 0 every constant is a solution, so there is no map. Change the coefficient.',
    ['coefficient'],
  );
}

function problemOf(experiment: GridExperiment): Problem {
  const [band, { length, evaluateAt }] = [needed(experiment, 'band'), experiment];
  checkBand(band, length);
  const [[low, high], equation] = [band, equationOf(experiment)];
  if (equation && !evaluateAt && low <= 0)
    throw new InputError(
      'experiment/missing-field',
      'The band is not positive, so it cannot serve as the values of λ. Give them here.',
      ['evaluateAt'],
    );
  const across = new Float64Array(POINTS).map((_, k) => {
    const share = k / (POINTS - 1);
    return low > 0 ? low * (high / low) ** share : low + share * (high - low);
  });
  return {
    band,
    reach: (length ?? Infinity) / 2,
    equation,
    points: evaluateAt ? Float64Array.from(evaluateAt) : across,
  };
}

function impedanceOf(steps: RealSteps): Impedance {
  const admittance = admittanceOf(complexSteps(steps));
  return (z) => admittance(z).inverse();
}

function mapsOf({ reach, points }: Problem, equation: Equation, impedance: Impedance): Complex[][] {
  return Array.from(points, (lambda) =>
    (reach === Infinity ? oneSidedMap : twoSidedMap)(equation, impedance, lambda),
  );
}

function impedanceError({ reach }: Problem, steps: RealSteps): (z: Complex) => number {
  const [own, exact] = [impedanceOf(steps), exactImpedance(reach)];
  return (z) => own(z).div(exact(z)).shift(-1).abs();
}

/** At each of the problem's points, measured on the steps against the closed form. */
function errorsOf(problem: Problem, steps: RealSteps): number[] {
  const { equation, points, reach } = problem;
  const errorAt = impedanceError(problem, steps);
  if (!equation) return Array.from(points, (z) => errorAt(new Complex(z)));
  const exact = mapsOf(problem, equation, exactImpedance(reach));
  return mapsOf(problem, equation, impedanceOf(steps)).map((own, k) => mapError(own, exact[k]));
}

/** Among resonances the impedance has zeros, so its smooth part is judged instead. */
function measureOf(problem: Problem, design: PadeChebyshev): ErrorAt {
  if (!problem.equation && design.kept > 0) return design.errorOnBand(POINTS);
  return function* (size) {
    const error = largest(errorsOf(problem, (yield* design.grid(size)).steps));
    return Number.isNaN(error) ? Infinity : error;
  };
}

function errorFigure(problem: Problem, steps: RealSteps): CurvesFigure {
  const { points, equation } = problem;
  const isList = points.length !== POINTS;
  return {
    type: 'curves',
    title: equation ? 'Error of the map' : 'Error of the impedance',
    x: { label: 'λ', log: points.every((lambda) => lambda > 0) },
    y: { label: 'Relative error', log: true },
    curves: [
      curveAlong(
        'Error',
        points,
        errorsOf(problem, steps).map(onLogAxis),
        isList ? { marker: 'dot' } : {},
      ),
    ],
  };
}

/** The marks are the arguments at which the map takes the impedance. */
function planeFigure(problem: Problem, steps: RealSteps): FieldFigure {
  const {
    band: [low, high],
    equation,
    points,
    reach,
  } = problem;
  const [unit, errorAt] = [low > 0 ? low : reach ** -2, impedanceError(problem, steps)];
  const squares = equation
    ? spread(points.length, MARKS).flatMap((k) =>
        ratesOf(equation, points[k]).map((rate) => rate.mul(rate)),
      )
    : [];
  const [{ place }, far] = [
    signedLogScale('z', unit),
    largest([-low, high, unit, ...squares.map((z) => z.abs())]),
  ];
  return {
    ...planeField('log₁₀ of the impedance’s error over the plane', [unit, far], (re, im) =>
      errorAt(new Complex(re, im)),
    ),
    marks: squares.map(({ re, im }) => ({ x: place(re), y: place(im), marker: 'dot' })),
  };
}

function comparedErrors(problem: Problem, design: PadeChebyshev): [string, ErrorAt][] {
  const { equation } = problem;
  if (!equation) return [['Measured', measureOf(problem, design)]];
  const others = equation.coefficient === 1 ? COMPARED : [];
  return [...new Set([equation.anisotropy, ...others])].map((anisotropy) => [
    `a = ${formatNumber(anisotropy)}`,
    measureOf({ ...problem, equation: { ...equation, anisotropy } }, design),
  ]);
}

function mapArrays(problem: Problem, steps: RealSteps): Designed['arrays'] {
  const { equation, points, reach } = problem;
  if (!equation) return {};
  const shape = reach === Infinity ? [points.length] : [points.length, 2, 2];
  const [map, exactMap] = [impedanceOf(steps), exactImpedance(reach)].map((impedance) =>
    arrayOf(Vector.of(mapsOf(problem, equation, impedance).flat()), shape),
  );
  return { lambda: arrayOf(new Vector(points)), map, exactMap };
}

export const halfLine: Design = {
  fields: ['band', 'length', 'anisotropy', 'coefficient', 'evaluateAt', 'step'],
  tolerance: 1e-7,
  maxSize: MAX_GRID_SIZE,
  remedy:
    'Loosen the tolerance, or keep λ within a narrower band. The design zolotarev suits a wide one.',
  check(experiment) {
    checkNoStep(experiment);
    problemOf(experiment);
  },
  *start(experiment, _, { tolerance }): Task<Designed> {
    const problem = problemOf(experiment);
    const design = new PadeChebyshev(continuumFractions(problem.reach, problem.band), problem.band);
    const errorAt = measureOf(problem, design);
    const size = yield* sizeOf(design, errorAt, experiment.size, tolerance);
    const [{ steps, poles, residues }, error] = [yield* design.grid(size), yield* errorAt(size)];
    return {
      steps: complexSteps(steps),
      error,
      values: { maxError: Math.min(error, UNBOUNDED), keptPoles: design.kept },
      warnings: [],
      arrays: {
        poles: arrayOf(new Vector(poles)),
        residues: arrayOf(new Vector(residues)),
        ...mapArrays(problem, steps),
      },
      figures: () => [
        planeFigure(problem, steps),
        errorFigure(problem, steps),
        sizeFigure(design, size, comparedErrors(problem, design)),
        stepLengthFigure(steps),
      ],
    };
  },
};
