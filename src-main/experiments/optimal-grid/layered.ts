import { Complex } from '../../numerics/complex.js';
import { atField, InputError } from '../../numerics/errors.js';
import { formatCount, formatNumber } from '../../numerics/format.js';
import { ScalarFunction } from '../../numerics/formula/scalar-function.js';
import { moduli, product } from '../../numerics/linalg/entrywise.js';
import { Vector } from '../../numerics/linalg/vector.js';
import { normalSequence } from '../../numerics/random.js';
import { numbered } from '../../numerics/rational/approximate.js';
import { DEFAULT_ITERATIONS } from '../../numerics/rational/rkfit.js';
import { largest, smallest } from '../../numerics/rounding.js';
import type { Interval } from '../../numerics/spectral/enclosure.js';
import type { Task } from '../../numerics/task.js';
import {
  compress,
  continuousAdmittance,
  gridMisfit,
  nyquistCount,
  pointwiseErrors,
  profileAdmittance,
  profileOf,
  sampledOn,
  spectrumOf,
  surrogate,
  type Admittance,
  type Compression,
  type Sampled,
  type Search,
  type Stratum,
} from '../../numerics/waves/layered.js';
import { admittanceOf } from '../../numerics/waves/steps.js';
import { checkResolved, zolotarevLayer } from '../../numerics/waves/zolotarev-layer.js';
import { checkIntervals } from '../fields/intervals.js';
import { curveAlong, onLogAxis, rootFigure, signedLogScale } from '../figures/approximation.js';
import type { CurvesFigure, Figure } from '../figures/figure.js';
import { spread } from '../figures/vectors.js';
import type { Inputs } from '../inputs.js';
import { arrayOf, UNBOUNDED } from '../outcome.js';
import {
  checkOneOf,
  checkSpectrum,
  loadOperator,
  loadReals,
  SPECTRUM_FIELDS,
  type Design,
  type Designed,
  type EdgeOperator,
} from './design.js';
import type { GridExperiment } from './schema.js';

/** A grid that was trained on a surrogate spectrum is judged on one so many times as dense. */
const TEST_DENSITY = 3;
const MAX_PROFILE = 1e6;
/** An eigenvalue this near a pole, as a share of its size, makes the grid sensitive. */
const NEAR_POLE = 1e-4;
const MAX_MARKED = 300;

interface Medium {
  readonly admittance: Admittance;
  /** None for a formula. */
  readonly strata?: readonly Stratum[];
}

interface Study {
  readonly medium: Medium;
  readonly intervals: readonly Interval[];
  readonly training: Sampled;
  readonly search: Search;
  /** The misfit of Zolotarev's grid of some size, where the exterior is uniform. */
  readonly baseline?: (size: number) => number;
}

function loadMedium(experiment: GridExperiment, inputs: Inputs): Medium {
  const { function: formula, layers = [], step } = experiment;
  if (formula !== undefined) {
    const f = atField(['function'], () => ScalarFunction.parse(formula));
    return { admittance: f.value.bind(f) };
  }
  if (step === 0) return { admittance: continuousAdmittance(layers), strata: layers };
  const given = loadReals(experiment, inputs, 'profile');
  const profile = given ? [...given] : profileOf(layers, step);
  const strata = given ? profile.map((offset) => ({ thickness: step, offset })) : layers;
  return { admittance: profileAdmittance(profile.length > 0 ? profile : [0], step), strata };
}

function depthOf({ strata = [] }: Medium): number {
  return Math.max(0, -smallest(strata.map(({ offset }) => offset)));
}

function functionFigures({ medium, intervals, training, search }: Study): CurvesFigure[] {
  const { steps } = search.best;
  const eigenvalues = training.points.data;
  const span = [[eigenvalues[0], eigenvalues[eigenvalues.length - 1]] as const];
  const fine = surrogate(span, depthOf(medium)).points.toArray();
  const unit = Math.max(smallest(intervals.flat().map(Math.abs)), -1e-3 * intervals[0][0]);
  const { axis, place } = signedLogScale('z', unit || 1);
  const places = fine.map(({ re }) => place(re));
  const sizesOf = (f: Admittance): number[] => fine.map((z) => onLogAxis(f(z).abs()));
  const [marked, sizes] = [spread(eigenvalues.length, MAX_MARKED), moduli(training.values)];
  const curves = [
    curveAlong('Exterior', places, sizesOf(medium.admittance)),
    curveAlong('Grid', places, sizesOf(admittanceOf(steps)), { dashed: true }),
    curveAlong(
      'Eigenvalues',
      marked.map((k) => place(eigenvalues[k])),
      marked.map((k) => onLogAxis(sizes[k])),
      { marker: 'dot' },
    ),
  ];
  const errors = curveAlong(
    'Error',
    eigenvalues.map(place),
    pointwiseErrors(steps, training).map(onLogAxis),
    { marker: 'dot' },
  );
  return [
    {
      type: 'curves',
      title: 'Dirichlet-to-Neumann function',
      x: axis,
      y: { label: 'Modulus', log: true },
      curves,
    },
    {
      type: 'curves',
      title: 'Error at the eigenvalues',
      x: axis,
      y: { label: 'Relative error', log: true },
      curves: [errors],
    },
  ];
}

function sizeFigure({ search: { tried }, baseline }: Study): CurvesFigure {
  const sizes = tried.map(({ steps }) => steps.dual.length);
  const curves = [
    curveAlong(
      'Misfit in training',
      sizes,
      tried.map(({ misfit }) => onLogAxis(misfit)),
    ),
    curveAlong(
      'Error of the grid',
      sizes,
      tried.map(({ error }) => onLogAxis(error)),
      { marker: 'ring' },
    ),
    ...(baseline ? [curveAlong('Zolotarev', sizes, sizes.map(baseline).map(onLogAxis))] : []),
  ];
  return {
    type: 'curves',
    title: 'Error against size',
    x: { label: 'Points' },
    y: { label: 'Relative error', log: true },
    curves,
  };
}

function profileFigure(strata: readonly Stratum[]): CurvesFigure {
  const [places, offsets]: number[][] = [[0], []];
  for (const { thickness, offset } of strata) {
    const end = places[places.length - 1] + thickness;
    places.push(end, end);
    offsets.push(offset, offset);
  }
  const curve = curveAlong('c', [...places, 1.25 * places[places.length - 1]], [...offsets, 0, 0]);
  return {
    type: 'curves',
    title: 'Profile',
    x: { label: 'Depth' },
    y: { label: 'Offset c' },
    curves: [curve],
  };
}

function figuresOf(study: Study): Figure[] {
  const { strata = [] } = study.medium;
  return [
    ...functionFigures(study),
    ...(study.search.tried.length > 1 ? [sizeFigure(study)] : []),
    rootFigure('Poles', [{ name: 'Poles', roots: study.search.best.poles, marker: 'diamond' }]),
    ...(strata.length > 0 ? [profileFigure(strata)] : []),
  ];
}

function warningsOf(
  { steps, poles }: Compression,
  eigenvalues: Float64Array | undefined,
  size?: number,
): string[] {
  const near = eigenvalues?.find((z) =>
    poles.some((pole) => pole.distance(new Complex(z)) < NEAR_POLE * Math.abs(z)),
  );
  const warnings = [];
  if (near !== undefined)
    warnings.push(
      `The eigenvalue ${formatNumber(near, 8)} is close to a resonance of the exterior. Fit again if the operator or the frequency changes at all.`,
    );
  if (size !== undefined && steps.dual.length < size)
    warnings.push(
      `The data do not determine a grid of ${size} points, so it has ${steps.dual.length}.`,
    );
  return warnings;
}

function* designed(
  experiment: GridExperiment,
  medium: Medium,
  operator: EdgeOperator,
  tolerance: number,
): Task<Designed> {
  const { step, size, relative, iterations = DEFAULT_ITERATIONS } = experiment;
  const { intervals, eigenvalues } = yield* operator.spectrum();
  const lowest = smallest(intervals.flat());
  checkResolved(lowest, step);
  const sample = (density: number): Sampled =>
    sampledOn(
      eigenvalues ? spectrumOf(eigenvalues) : surrogate(intervals, depthOf(medium), density),
      medium.admittance,
    );
  const [training, test] = [sample(1), eigenvalues ? undefined : sample(TEST_DENSITY)];
  const search = yield* numbered(
    compress({ training, test, relative, iterations }, { size, tolerance }),
  );
  const { steps, error, misfit, poles, digits } = search.best;
  const { arrays, work } = yield* operator.applied(steps);
  const judged = test ?? training;
  const gaussian = new Vector(judged.points.data.map(normalSequence(1)));
  const isUniform =
    eigenvalues && !eigenvalues.includes(0) && medium.strata?.every(({ offset }) => offset === 0);
  const baseline = isUniform
    ? (n: number): number => gridMisfit(zolotarevLayer({ intervals, step }, n).steps, training)
    : undefined;
  return {
    steps,
    error,
    work,
    values: {
      misfit,
      testError: Math.min(
        UNBOUNDED,
        gridMisfit(steps, { ...judged, weights: product(judged.weights, gaussian) }),
      ),
      maxError: Math.min(UNBOUNDED, largest(pointwiseErrors(steps, judged))),
      ...(baseline && { zolotarevError: baseline(steps.dual.length) }),
      ...(medium.strata && { nyquistCount: nyquistCount(medium.strata, lowest) }),
      digits,
    },
    warnings: warningsOf(search.best, eigenvalues, size),
    arrays: { poles: arrayOf(Vector.of(poles)), ...arrays },
    figures: () => figuresOf({ medium, intervals, training, search, baseline }),
  };
}

export const layered: Design = {
  fields: [
    ...SPECTRUM_FIELDS,
    'layers',
    'profile',
    'profileLength',
    'function',
    'relative',
    'iterations',
  ],
  tolerance: 1e-5,
  remedy: 'Loosen the tolerance, raise "iterations", or give the eigenvalues themselves.',
  check(experiment) {
    const { function: formula, layers = [], profile, step, intervals = [] } = experiment;
    checkSpectrum(experiment);
    checkIntervals(intervals);
    checkOneOf(experiment, ['layers', 'profile', 'function'], false);
    if (formula !== undefined) atField(['function'], () => ScalarFunction.parse(formula));
    if (profile && step === 0)
      throw new InputError(
        'grid/no-step',
        'A profile lives on a grid. Give its step, or give "layers".',
        ['step'],
      );
    if (step > 0 && layers.reduce((sum, { thickness }) => sum + thickness, 0) > MAX_PROFILE * step)
      throw new InputError(
        'grid/too-deep',
        `The layers are more than ${formatCount(MAX_PROFILE)} steps deep. Check their units, or set the step to 0.`,
        ['layers'],
      );
  },
  start: (experiment, inputs, { tolerance, memory }) =>
    designed(
      experiment,
      loadMedium(experiment, inputs),
      loadOperator(experiment, inputs, memory),
      tolerance,
    ),
};
