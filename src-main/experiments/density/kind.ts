import { computeDensity } from '../../numerics/density/density.js';
import type { Density } from '../../numerics/density/problem.js';
import { InputError } from '../../numerics/errors.js';
import { formatCount, formatNumber } from '../../numerics/format.js';
import { honestStop } from '../../numerics/krylov/verdict.js';
import { Vector } from '../../numerics/linalg/vector.js';
import { MAX_CHEBYSHEV_PAIRS } from '../../numerics/rational/fermi-chebyshev.js';
import { MAX_FERMI_PAIRS } from '../../numerics/rational/fermi.js';
import type { Task } from '../../numerics/task.js';
import { checkAccuracy, goalOf } from '../fields/accuracy.js';
import { checkMethodOptions } from '../fields/checks.js';
import { gridFor } from '../fields/grid.js';
import type { Inputs } from '../inputs.js';
import { defineKind, type Limits, type Outcome } from '../kind.js';
import { arrayOf, UNBOUNDED } from '../outcome.js';
import { densityFigures } from './figures.js';
import { densitySchema, type DensityExperiment } from './schema.js';

/** More compressed poles than this would only fit rounding errors. */
const MAX_COMPRESSED_PAIRS = 100;

function check(experiment: DensityExperiment): void {
  const { mu, electrons, degree, method } = experiment;
  if ((mu === undefined) === (electrons === undefined)) {
    const cause =
      mu === undefined ? 'This field is missing' : 'The number of electrons fixes μ already';
    throw new InputError('density/mu-or-electrons', `${cause}. Give either "mu" or "electrons".`, [
      'mu',
    ]);
  }
  checkMethodOptions(densitySchema.shape, experiment);
  checkAccuracy(experiment);
  if (degree === undefined || method === 'lanczos') return;
  const mostPairs = {
    auto: MAX_COMPRESSED_PAIRS,
    compressed: MAX_COMPRESSED_PAIRS,
    'continued-fraction': MAX_FERMI_PAIRS,
    chebyshev: MAX_CHEBYSHEV_PAIRS,
  }[method];
  if (degree % 2 === 0 && degree <= 2 * mostPairs) return;
  throw new InputError(
    'experiment/invalid-field',
    `The poles come in pairs. Give an even degree of at most ${formatCount(2 * mostPairs)}.`,
    ['degree'],
  );
}

function explainMiss({ stop, error, method }: Density, tolerance: number): string {
  const missed = `The tolerance ${formatNumber(tolerance)} was not reached`;
  if (stop === 'fixed-degree')
    return `${missed} at the fixed degree. Raise the degree, or leave it out.`;
  if (stop === 'step-limit')
    return `${missed}: the basis cannot hold every occupied state. Raise the memory limit, or use the method compressed.`;
  const remedy =
    method === 'compressed'
      ? 'Loosen the tolerance, or raise kT.'
      : 'Loosen the tolerance, or use the method compressed.';
  return `${missed}: the error goes no lower than ${formatNumber(error, 2)}. ${remedy}`;
}

function start(experiment: DensityExperiment, inputs: Inputs, { memory }: Limits): Task<Outcome> {
  const { matrix, grid: ownGrid } = inputs.matrix('matrix', experiment.matrix);
  const overlap = experiment.overlap && inputs.matrix('overlap', experiment.overlap).matrix;
  const grid = gridFor(matrix.rows, experiment.grid, ownGrid);
  const { tolerance, goal } = goalOf(experiment);

  function* compute(): Task<Outcome> {
    const found = yield* computeDensity(matrix, experiment.method, {
      ...experiment,
      overlap,
      tolerance,
      memory,
    });
    const { method, reason, mu, electrons, bandEnergy, error, work, poles } = found;
    const miss = error <= tolerance || goal === undefined ? [] : [explainMiss(found, tolerance)];
    const shifts = poles?.fit.fractions.terms.map(({ pole }) =>
      pole.scale(experiment.kT).shift(mu),
    );
    return {
      status: miss.length === 0 ? 'ok' : 'not-converged',
      method,
      reason,
      stop: honestStop(found.stop, error <= tolerance),
      error: { size: Math.min(error, UNBOUNDED), kind: found.errorKind, isAbsolute: true },
      values: { mu, electrons, bandEnergy, ...found.numbers },
      work,
      warnings: miss,
      tolerance: goal,
      arrays: {
        density: arrayOf(found.density),
        ...(shifts && { poles: arrayOf(Vector.of(shifts)) }),
      },
      figures: () => densityFigures(found, experiment.kT, grid),
    };
  }
  return compute();
}

export const density = defineKind({
  name: 'density',
  title: 'Fermi-Dirac density',
  description:
    'The charge density, chemical potential and band energy of a Hamiltonian, without eigenvectors.',
  schema: densitySchema,
  check,
  start,
});
