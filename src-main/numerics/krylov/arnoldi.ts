/** Arnoldi in bounded memory: substeps for exponentials, restarts for all other functions. */
import type { Task } from '../task.js';
import { restartedArnoldi } from './arnoldi-restarts.js';
import { substeppedArnoldi } from './arnoldi-substeps.js';
import {
  misfit,
  requireMemory,
  resultBytes,
  vectorBytes,
  type Action,
  type MapProblem,
} from './problem.js';
import { areExponentials, raysOf } from './rays.js';

const METHOD = 'arnoldi';
const SUBSTEP_BASIS = 30;
/** A restart slows convergence, so its basis is longer than that of a substep. */
const RESTART_BASIS = 120;
const SMALLEST_BASIS = 6;
const WORK_VECTORS = 3;

export function arnoldi(problem: MapProblem): Task<Action> {
  const { functions, degree } = problem;
  const piecewise = functions.find((f) => !f.isAnalytic);
  if (piecewise && !problem.enclosure.isHermitian) {
    throw misfit(
      METHOD,
      `${piecewise.label} is not analytic, and the matrix is not Hermitian`,
      'Write the function without abs, sign or comparisons; the matrix sign function is z/sqrt(z^2).',
    );
  }
  const canStep = areExponentials(functions) && degree === undefined;
  if (problem.substeps && !canStep) {
    throw misfit(
      METHOD,
      'substeps need an exponential and no fixed degree',
      'Leave out "substeps", and restarts are used.',
    );
  }
  const steps = problem.substeps ?? canStep;
  const turnsComplex =
    steps &&
    !problem.vector.complex &&
    raysOf(functions).some(({ direction }) => direction.im !== 0);
  const bytes = vectorBytes(problem) * (turnsComplex ? 2 : 1);
  const fitting = Math.floor((problem.memory - resultBytes(problem)) / bytes) - WORK_VECTORS;
  const wanted = degree ?? (steps ? SUBSTEP_BASIS : RESTART_BASIS);
  const basisSize = problem.basisSize ?? Math.min(wanted, Math.max(SMALLEST_BASIS, fitting));
  requireMemory(problem, METHOD, (Math.min(basisSize, problem.matrix.rows) + WORK_VECTORS) * bytes);
  return steps ? substeppedArnoldi(problem, basisSize) : restartedArnoldi(problem, basisSize);
}
