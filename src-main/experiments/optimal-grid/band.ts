import { Complex } from '../../numerics/complex.js';
import { InputError } from '../../numerics/errors.js';
import { formatCount, formatNumber } from '../../numerics/format.js';
import { checkBudget } from '../../numerics/krylov/problem.js';
import { Vector } from '../../numerics/linalg/vector.js';
import { smallest } from '../../numerics/rounding.js';
import { complete, type Task } from '../../numerics/task.js';
import {
  MAX_GRID_SIZE,
  PadeChebyshev,
  sumOfFractions,
  type BandGrid,
} from '../../numerics/waves/pade-chebyshev.js';
import {
  fineImpedance,
  fineSteps,
  forDifferences,
  MAX_FINE_NODES,
  nodeCount,
  expansionOf,
  reductionOf,
  type Segment,
  type Transfer,
} from '../../numerics/waves/segment.js';
import {
  admittanceOf,
  complexSteps,
  positionsOf,
  type RealSteps,
} from '../../numerics/waves/steps.js';
import { curveAlong, onLogAxis } from '../figures/approximation.js';
import type { CurvesFigure } from '../figures/figure.js';
import { arrayOf } from '../outcome.js';
import { POINTS_PER_WAVE } from './band-fields.js';
import type { Design, Designed } from './design.js';
import type { GridExperiment } from './schema.js';
import { checkNoStep, needed, sizeFigure, sizeOf, stepLengthFigure } from './sizing.js';

const BAND_POINTS = 2001;
/** The standing wave that is drawn has this share of the top frequency, and no more wavelengths. */
const DRAWN = { share: 0.8, wavelengths: 12.1 };
/** Four matrices, each in two layouts, and their factors. */
const BYTES_PER_ENTRY = 8 * 10;

function segmentOf(experiment: GridExperiment): { segment: Segment; wavenumber: number } {
  const { end = 'dirichlet', speed = 1, fineNodes } = experiment;
  const [length, wavenumber] = [
    needed(experiment, 'length'),
    needed(experiment, 'maxFrequency') / speed,
  ];
  const waves = (length * wavenumber) / (2 * Math.PI);
  const count = fineNodes ?? Math.ceil(POINTS_PER_WAVE * Math.max(1, waves));
  if (count > MAX_FINE_NODES)
    throw new InputError(
      'grid/too-large',
      `The segment is ${formatNumber(waves, 3)} wavelengths long, and at most ${formatCount(MAX_FINE_NODES)} fine nodes are allowed. Shorten it, or give "fineNodes".`,
      ['length'],
    );
  const halves = 2 * count - 1;
  const segment = { step: (2 * length) / halves, halves, end };
  // The design needs two modes above the band.
  if (-fineImpedance(segment).poles[count - 2] > wavenumber ** 2) return { segment, wavenumber };
  throw new InputError(
    'grid/too-coarse',
    `The fine grid has ${formatNumber(count / waves, 2)} nodes to the shortest wavelength, so there is nothing to save. Give more, or lower the frequency.`,
    ['fineNodes'],
  );
}

/** The solution of u″ = zu on a grid, with u = 1 at its last node. */
function standingWave({ primary, dual }: RealSteps, z: number): Vector {
  const u = new Float64Array(dual.length).fill(1);
  let slope = -1 / primary[u.length - 1];
  for (let i = u.length - 1; i > 0; i--) {
    slope -= dual[i] * z * u[i];
    u[i - 1] = u[i] - primary[i - 1] * slope;
  }
  return new Vector(u);
}

function expansionFigure(
  segment: Segment,
  steps: RealSteps,
  transfer: Transfer,
  wavenumber: number,
): CurvesFigure {
  const [uniform, length] = [fineSteps(segment), (segment.halves * segment.step) / 2];
  const z = -(Math.min(DRAWN.share * wavenumber, (2 * Math.PI * DRAWN.wavelengths) / length) ** 2);
  const [wave, raw] = [uniform, steps].map((grid) => standingWave(grid, z));
  const fine = wave.times(1 / Math.max(...wave.data.map(Math.abs)));
  const own = raw.times(fine.data[0] / raw.data[0]);
  const [xs, nodes] = [uniform, steps].map((grid) =>
    positionsOf(complexSteps(grid).primary.slice(0, -1)).map(({ re }) => re),
  );
  return {
    type: 'curves',
    title: 'A standing wave on both grids',
    x: { label: 'x' },
    y: { label: 'u' },
    curves: [
      curveAlong('Expanded', xs, transfer.expansion.apply(own).data),
      curveAlong('Fine', xs, fine.data, { dashed: true }),
      curveAlong('Optimal', nodes, own.data, { marker: 'dot' }),
      curveAlong('Reduced', nodes, transfer.reduction.apply(fine).data, { marker: 'ring' }),
    ],
  };
}

function errorFigure(design: PadeChebyshev, size: number, speed: number): CurvesFigure {
  const [points, own] = [
    design.points(BAND_POINTS >> 2).toReversed(),
    complete(design.smoothPart(size)),
  ];
  const errors = points.map((z) =>
    onLogAxis(Math.abs(sumOfFractions(own, z) / sumOfFractions(design.smooth, z) - 1)),
  );
  return {
    type: 'curves',
    title: 'Error of the impedance',
    x: { label: 'ω' },
    y: { label: 'Relative error of the smooth part', log: true },
    curves: [
      curveAlong(
        'Error',
        points.map((z) => speed * Math.sqrt(Math.abs(z))),
        errors,
      ),
    ],
  };
}

/** What the conversion to steps has lost, measured away from the poles. */
function conversionError(grid: BandGrid, wavenumber: number): number {
  const { primary, dual } = complexSteps(grid.steps);
  // A step this long is as good as none, and keeps the arithmetic finite.
  const finite = primary.map((step) => (step.isFinite ? step : new Complex(1e100 / wavenumber)));
  const z = new Complex(wavenumber ** 2 / dual.length ** 2);
  return Math.abs(admittanceOf({ primary: finite, dual })(z).re * sumOfFractions(grid, z.re) - 1);
}

function matricesOf(
  segment: Segment,
  steps: RealSteps,
  { expansion, reduction }: Transfer,
): Designed['arrays'] {
  const uniform = fineSteps(segment);
  const matrices = {
    expansion,
    reduction,
    ...(Number.isFinite(steps.primary[0]) && {
      dualExpansion: forDifferences(expansion, steps, uniform),
      dualReduction: forDifferences(reduction, uniform, steps),
    }),
  };
  return Object.fromEntries(
    Object.entries(matrices).map(([name, matrix]) => [
      name,
      arrayOf(matrix.adjoint().entries, [matrix.rows, matrix.columns]),
    ]),
  );
}

export const band: Design = {
  fields: ['length', 'fineNodes', 'maxFrequency', 'end', 'speed', 'step'],
  tolerance: 1e-7,
  maxSize: MAX_GRID_SIZE,
  remedy: 'Rounding allows no less, so loosen the tolerance.',
  check(experiment) {
    checkNoStep(experiment);
    segmentOf(experiment);
  },
  *start(experiment, _, { tolerance, memory }): Task<Designed> {
    const [{ segment, wavenumber }, { speed = 1 }] = [segmentOf(experiment), experiment];
    const design = new PadeChebyshev(fineImpedance(segment), [-(wavenumber ** 2), 0]);
    const [errorAt, count] = [design.errorOnBand(BAND_POINTS), nodeCount(segment)];
    const size = yield* sizeOf(design, errorAt, experiment.size, tolerance);
    checkBudget('band', BYTES_PER_ENTRY * count * size, memory, 'or take fewer fine nodes');
    const grid = yield* design.grid(size);
    const transfer = {
      expansion: yield* expansionOf(segment, design, grid),
      reduction: yield* reductionOf(segment, design, grid),
    };
    const maxError = yield* errorAt(size);
    return {
      steps: complexSteps(grid.steps),
      error: Math.max(maxError, conversionError(grid, wavenumber)),
      values: {
        maxError,
        keptPoles: design.kept,
        fineNodes: count,
        fineStep: segment.step,
        stableTimeStep: 2 / (speed * Math.sqrt(-smallest(grid.poles))),
      },
      warnings: [],
      arrays: {
        poles: arrayOf(new Vector(grid.poles)),
        residues: arrayOf(new Vector(grid.residues)),
        ...matricesOf(segment, grid.steps, transfer),
      },
      figures: () => [
        expansionFigure(segment, grid.steps, transfer, wavenumber),
        errorFigure(design, size, speed),
        sizeFigure(design, size, [['Measured', errorAt]]),
        stepLengthFigure(grid.steps),
      ],
    };
  },
};
