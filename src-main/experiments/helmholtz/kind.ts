import { Complex } from '../../numerics/complex.js';
import { InputError } from '../../numerics/errors.js';
import { formatNumber } from '../../numerics/format.js';
import { checkBudget } from '../../numerics/krylov/problem.js';
import { Vector } from '../../numerics/linalg/vector.js';
import { largest } from '../../numerics/rounding.js';
import type { Task } from '../../numerics/task.js';
import { SIDES } from '../../numerics/waves/endings.js';
import {
  BYTES_PER_UNKNOWN,
  fieldGap,
  Helmholtz,
  type Checked,
  type HelmholtzProblem,
} from '../../numerics/waves/helmholtz.js';
import type { Place } from '../../numerics/waves/lattice.js';
import { checkAccuracy, goalOf } from '../fields/accuracy.js';
import { separated } from '../fields/intervals.js';
import {
  checkLayers,
  checkMedium,
  loadMedium,
  onMesh,
  meshOf,
  type Mesh,
  placeOf,
  planeFormula,
} from '../fields/medium.js';
import type { Inputs } from '../inputs.js';
import { defineKind, type Limits, type Outcome } from '../kind.js';
import { arrayOf, UNBOUNDED } from '../outcome.js';
import { fieldFigures, receiverTable, reflectionFigures, type Comparison } from './figures.js';
import { HELMHOLTZ_TOLERANCE, helmholtzSchema, type HelmholtzExperiment } from './schema.js';

const MIN_POINTS_PER_WAVE = 4;
/** The user is told of a grid that shifts the phase by more radians than this across the domain. */
const LARGE_PHASE_ERROR = 1;
const MAX_EXTERIOR_STEPS = 1e5;

function stationsOf(
  experiment: HelmholtzExperiment,
): Pick<HelmholtzProblem, 'sources'> & { receivers: Place[] } {
  const { sources = [], receivers = [] } = experiment;
  const mesh = meshOf(experiment);
  return {
    sources: sources.map(({ position, amplitude = Complex.ONE }, k) => ({
      place: placeOf(position, mesh, ['sources', k, 'position']),
      amplitude,
    })),
    receivers: receivers.map((position, k) => placeOf(position, mesh, ['receivers', k])),
  };
}

function check(experiment: HelmholtzExperiment): void {
  const { exterior, sourceDensity, intervals, step } = experiment;
  checkMedium(experiment);
  checkAccuracy(experiment);
  checkLayers(exterior, 'exterior');
  if (intervals) separated(intervals);
  if (sourceDensity !== undefined) planeFormula(sourceDensity, 'sourceDensity');
  if (stationsOf(experiment).sources.length === 0 && sourceDensity === undefined)
    throw new InputError(
      'helmholtz/no-source',
      'Nothing excites a wave. Add a source, or a "sourceDensity".',
      ['sources'],
    );
  if (SIDES.some((side) => experiment[side] === 'layered') !== (exterior !== undefined))
    throw new InputError(
      'helmholtz/exterior',
      'A layered side and the "exterior" go together. Give both, or neither.',
      ['exterior'],
    );
  const depth = exterior?.slice(0, -1).reduce((sum, { thickness = 0 }) => sum + thickness, 0) ?? 0;
  if (depth > MAX_EXTERIOR_STEPS * step)
    throw new InputError(
      'grid/too-deep',
      'The exterior is more than 100,000 steps deep. Check its units.',
      ['exterior'],
    );
}

function densityOf({ sourceDensity }: HelmholtzExperiment, mesh: Mesh): Vector | undefined {
  const density =
    sourceDensity === undefined
      ? undefined
      : onMesh(mesh, planeFormula(sourceDensity, 'sourceDensity'));
  if (!density || Number.isFinite(density.norm())) return density;
  throw new InputError(
    'formula/not-finite',
    'The source is not finite at some node. Check it for a division by zero or an overflow.',
    ['sourceDensity'],
  );
}

function problemOf(
  experiment: HelmholtzExperiment,
  mesh: Mesh,
  speeds: Float64Array,
): HelmholtzProblem {
  const { frequency, left, right, bottom, top, intervals } = experiment;
  const squareOf = (speed: number): number => (frequency / speed) ** 2;
  const layers = experiment.exterior?.map(({ thickness = 0, speed }) => ({
    thickness,
    square: squareOf(speed),
  }));
  return {
    ...mesh,
    squares: speeds.map(squareOf),
    sides: { left, right, bottom, top },
    exterior: layers && { layers: layers.slice(0, -1), square: layers[layers.length - 1].square },
    sources: stationsOf(experiment).sources,
    density: densityOf(experiment, mesh),
    intervals: intervals && separated(intervals),
  };
}

/** How well the grid carries the shortest wave. It is refused if it hardly does. */
function resolutionOf({ squares, exterior, step, cells }: HelmholtzProblem): {
  pointsPerWavelength: number;
  phaseError: number;
} {
  const outer = exterior ? [exterior, ...exterior.layers].map(({ square }) => square) : [];
  const turn = step * Math.sqrt(Math.max(largest(squares), ...outer));
  const pointsPerWavelength = (2 * Math.PI) / turn;
  if (pointsPerWavelength >= MIN_POINTS_PER_WAVE)
    return {
      pointsPerWavelength,
      phaseError: Math.max(...cells) * (2 * Math.asin(turn / 2) - turn),
    };
  throw new InputError(
    'grid/too-coarse',
    `The shortest wave is ${formatNumber(pointsPerWavelength, 2)} steps long. Take a step below ${formatNumber((step * pointsPerWavelength) / MIN_POINTS_PER_WAVE, 2)}, and far below for accuracy.`,
    ['step'],
  );
}

function* compared(
  solver: Helmholtz,
  found: Checked,
  { sides }: HelmholtzProblem,
): Task<Comparison> {
  const hasAbsorbing = Object.values(sides).includes('absorbing');
  const { field: truth } = yield* solver.reference(found);
  return {
    truth,
    conventional: hasAbsorbing ? yield* solver.conventional(found, truth) : undefined,
  };
}

function responseAt(receivers: readonly Place[], { lattice, unknowns }: Checked): Vector {
  const valueAt = (place: Place): Complex =>
    lattice
      .around(place)
      .reduce((sum, { index, weight }) => sum.add(unknowns.at(index).scale(weight)), Complex.ZERO);
  return Vector.of(receivers.map(valueAt));
}

function explainMiss({ rounding }: Checked, tolerance: number, isFixed: boolean): string {
  const missed = `The tolerance ${formatNumber(tolerance)} was not reached`;
  if (rounding > tolerance / 2)
    return `${missed}: rounding allows no less, as near a resonance. Loosen the tolerance, or move the frequency a little.`;
  return isFixed
    ? `${missed} with layers of this size. Raise the size, or leave it out.`
    : `${missed}: thicker layers did not bring it. Loosen the tolerance, or move the sources away from the open sides.`;
}

function describeDispersion(phaseError: number): string[] {
  if (phaseError <= LARGE_PHASE_ERROR) return [];
  return [
    `The grid itself shifts the phase by up to ${formatNumber(phaseError, 2)} radians across the domain, which is no part of the error. Halving the step quarters that.`,
  ];
}

function sizesOf({ lattice, endings }: Checked): Outcome['values'] {
  const sizes = endings.map((ending) => (typeof ending === 'string' ? 0 : ending.dual.length));
  return { unknowns: lattice.order, layerSize: largest(sizes) };
}

function* compute(
  experiment: HelmholtzExperiment,
  mesh: Mesh,
  speedsOf: () => Float64Array,
  memory: number,
): Task<Outcome> {
  const { size, receivers = [] } = experiment;
  const { tolerance, goal } = goalOf({ ...experiment, degree: size }, HELMHOLTZ_TOLERANCE);
  const speeds = speedsOf();
  const problem = problemOf(experiment, mesh, speeds);
  const [resolution, solver] = [resolutionOf(problem), new Helmholtz(problem, memory)];
  const found = yield* solver.solve(tolerance, size);
  const comparison =
    experiment.reflection && solver.isOpen ? yield* compared(solver, found, problem) : undefined;
  const reflection = comparison && fieldGap(found.field, comparison.truth);
  const error = Math.min(UNBOUNDED, Math.max(found.error, reflection ?? 0));
  const isGood = goal === undefined || error <= goal;
  const response = responseAt(stationsOf(experiment).receivers, found);
  return {
    status: isGood ? 'ok' : 'not-converged',
    method: 'direct',
    stop: goal !== undefined && isGood ? 'converged' : size ? 'fixed-degree' : 'stagnated',
    error: { size: error, kind: 'estimate' },
    values: {
      ...sizesOf(found),
      ...resolution,
      ...(reflection !== undefined && { reflectionError: reflection }),
      ...(comparison?.conventional && {
        conventionalError: fieldGap(comparison.conventional, comparison.truth),
      }),
    },
    work: solver.work,
    warnings: [
      ...(isGood ? [] : [explainMiss(found, tolerance, size !== undefined)]),
      ...describeDispersion(resolution.phaseError),
    ],
    tolerance: goal,
    arrays: {
      u: arrayOf(found.field, [mesh.cells[1] + 1, mesh.cells[0] + 1]),
      ...(receivers.length > 0 && { response: arrayOf(response) }),
    },
    figures: () => [
      ...fieldFigures(found, mesh, speeds),
      ...(comparison ? reflectionFigures(found.field, comparison, mesh) : []),
      ...(receivers.length > 0 ? [receiverTable(receivers, response)] : []),
    ],
  };
}

function start(experiment: HelmholtzExperiment, inputs: Inputs, { memory }: Limits): Task<Outcome> {
  const mesh = meshOf(experiment);
  checkBudget(
    'direct',
    BYTES_PER_UNKNOWN * mesh.cells[0] * mesh.cells[1],
    memory,
    'or take a longer step',
  );
  return compute(experiment, mesh, loadMedium(experiment, inputs, mesh), memory);
}

export const helmholtz = defineKind({
  name: 'helmholtz',
  title: 'Helmholtz problem',
  description: 'Waves of one frequency in a 2D medium, with walls and thin absorbing layers.',
  schema: helmholtzSchema,
  check,
  start,
});
