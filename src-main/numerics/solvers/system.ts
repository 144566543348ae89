/** Ax = b, directly or iteratively. The residual is always computed from the answer. */
import { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatNumber } from '../format.js';
import { checkBudget, misfit } from '../krylov/problem.js';
import { Operator } from '../linalg/operator.js';
import { checkLength, checkSquare } from '../linalg/shapes.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import type { Vector } from '../linalg/vector.js';
import { enclose } from '../spectral/enclosure.js';
import type { Task } from '../task.js';
import { Factorization } from './factorization.js';
import { faberSolve, type HybridSettings, type HybridTrace } from './faber.js';
import { gmres, type Solution } from './gmres.js';
import { Pencil } from './pencil.js';
import { NO_PRECONDITIONER, preconditioner, type PreconditionerName } from './preconditioner.js';
import { solveOne } from './solver.js';

export const DEFAULT_RESTART = 50;
/** A factor that takes longer than this, in nanoseconds, is made only if GMRES does not do better. */
const QUICK_FACTOR = 1e9;
const MAX_REFINEMENTS = 3;
/** With a larger estimated error in x, the small residual would mislead. */
const DOUBTFUL_ERROR = 1e-4;

export interface SystemSettings extends HybridSettings {
  readonly method: 'auto' | 'direct' | 'gmres' | 'faber';
  readonly restart?: number;
  readonly preconditioner?: PreconditionerName;
}

export interface SolvedSystem extends Solution {
  readonly method: string;
  readonly reason?: string;
  readonly solves: number;
  readonly factorizations: number;
  readonly numbers: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
  readonly trace?: HybridTrace;
}

function* iteratively(
  matrix: SparseMatrix | Operator,
  b: Vector,
  settings: SystemSettings,
): Task<SolvedSystem> {
  const restart = Math.min(settings.restart ?? DEFAULT_RESTART, matrix.rows);
  const bytes = (restart + 6) * b.widened(matrix.complex).data.byteLength;
  checkBudget('gmres', bytes, settings.memory, 'or lower "restart"');
  const helper =
    matrix instanceof Operator
      ? NO_PRECONDITIONER
      : preconditioner(matrix, settings.preconditioner ?? 'ilu');
  try {
    const solution = yield* gmres(matrix, b, { ...settings, restart, preconditioner: helper });
    return {
      ...solution,
      method: 'gmres',
      solves: 0,
      factorizations: 0,
      numbers: {},
      warnings: [],
    };
  } finally {
    helper.free();
  }
}

function* byFaber(matrix: SparseMatrix, b: Vector, settings: SystemSettings): Task<SolvedSystem> {
  const solution = yield* faberSolve(matrix, b, settings);
  const { fit, history } = solution.trace;
  const stages = history.filter(({ isStage }) => isStage).length;
  const sector = fit?.sector;
  const numbers = {
    cycles: history.length - stages,
    arnoldiStages: stages,
    ...(fit && { capacity: fit.map.scale, predictedFactor: fit.factor }),
    ...(sector && {
      innerRadius: sector.radii[0],
      outerRadius: sector.radii[1],
      halfAngle: sector.halfAngle,
      direction: sector.direction,
    }),
  };
  return { ...solution, method: 'faber', solves: 0, factorizations: 0, numbers, warnings: [] };
}

function factsOf(factor: Factorization, complex: boolean): Record<string, number> {
  const negatives = factor.negatives();
  const { logModulus, phase } = factor.reliablePivots();
  return {
    logDeterminant: logModulus,
    ...(complex
      ? { determinantPhase: Complex.polar(1, phase).arg() }
      : { determinantSign: Math.round(Math.cos(phase)) }),
    ...(negatives === undefined ? {} : { negativeEigenvalues: negatives }),
  };
}

/** Nothing if the matrix is singular. */
function directly(pencil: Pencil, b: Vector, tolerance: number): SolvedSystem | undefined {
  const { matrix } = pencil;
  const factor = pencil.solver(Complex.ZERO);
  if (!(factor instanceof Factorization)) return undefined;
  const attempt = (x: Vector): { x: Vector; residual: number; correction: Vector } => {
    const rest = b.minus(matrix.apply(x));
    return { x, residual: rest.norm() / (b.norm() || 1), correction: solveOne(factor, rest) };
  };
  let best = attempt(solveOne(factor, b));
  let products = 1;
  for (; best.residual > tolerance && products <= MAX_REFINEMENTS; products++) {
    const refined = attempt(best.x.plus(best.correction));
    if (refined.residual < best.residual) best = refined;
  }
  const { x, residual, correction } = best;
  const errorOfX = correction.norm() / (x.norm() || 1);
  if (!Number.isFinite(residual + errorOfX)) return undefined;
  const doubt = `The matrix is ill-conditioned: x itself may be off by ${formatNumber(errorOfX, 1)} of its norm or more. The kind "regularize" is made for such systems.`;
  return {
    method: 'direct',
    x,
    residual,
    stop: residual <= tolerance ? 'converged' : 'rounding-floor',
    products,
    solves: products + 1,
    factorizations: 1,
    numbers: factsOf(factor, matrix.complex),
    warnings: errorOfX > DOUBTFUL_ERROR ? [doubt] : [],
  };
}

function singular(): InputError {
  return new InputError(
    'matrix/singular',
    'The matrix is singular, so the system has no unique solution. Fix an unknown, or use the kind "regularize".',
    ['matrix'],
  );
}

/** How many preconditioned steps take as long as the factorization. */
function affordableSteps(pencil: Pencil, restart: number): number {
  const { entries, rows } = pencil.matrix;
  return Math.ceil(pencil.forecast().factorTime / (20_000 + 3 * entries + 0.5 * restart * rows));
}

function* chosen(pencil: Pencil, b: Vector, settings: SystemSettings): Task<SolvedSystem> {
  const { matrix } = pencil;
  if (pencil.capacity() === 0)
    return {
      ...(yield* iteratively(matrix, b, settings)),
      reason: `Chose gmres. ${pencil.shortage()}.`,
    };
  const seconds = formatNumber(pencil.forecast().factorTime / 1e9, 2);
  let [reason, spent] = ['Chose direct: the factor is cheap.', 0];
  if (pencil.forecast().factorTime > QUICK_FACTOR) {
    const steps = affordableSteps(pencil, settings.restart ?? DEFAULT_RESTART);
    const maxProducts = Math.min(settings.maxProducts, steps);
    const tried = yield* iteratively(matrix, b, { ...settings, maxProducts });
    reason = `Chose gmres: a factor would take about ${seconds} s.`;
    if (tried.stop === 'converged') return { ...tried, reason };
    [reason, spent] = [`${reason} Turned to direct: GMRES was no quicker.`, tried.products];
  }
  yield { method: 'direct', products: spent };
  const solved = directly(pencil, b, settings.tolerance);
  if (!solved) throw singular();
  return { ...solved, reason, products: spent + solved.products };
}

function withoutEntries(
  operator: Operator,
  b: Vector,
  settings: SystemSettings,
): Task<SolvedSystem> {
  const { method, preconditioner: helper = 'none' } = settings;
  checkLength(b, operator.rows, 'vector');
  if (['auto', 'gmres'].includes(method) && helper === 'none')
    return iteratively(operator, b, settings);
  throw misfit(method, 'the operator has no entries', 'Use auto or gmres, with no preconditioner.');
}

export function* solveSystem(
  matrix: SparseMatrix | Operator,
  b: Vector,
  settings: SystemSettings,
): Task<SolvedSystem> {
  if (matrix instanceof Operator) return yield* withoutEntries(matrix, b, settings);
  checkSquare(matrix, 'matrix');
  checkLength(b, matrix.rows, 'vector');
  const { method, memory, tolerance } = settings;
  const { isHermitian } = enclose(matrix);
  if (method === 'gmres') return yield* iteratively(matrix, b, settings);
  if (method === 'faber') return yield* byFaber(matrix, b, settings);
  const pencil = new Pencil(matrix, { isHermitian, memory, factorizations: 1 });
  try {
    if (method === 'auto') return yield* chosen(pencil, b, settings);
    checkBudget(method, pencil.forecast().peakBytes, memory, 'or use gmres');
    yield { method, products: 0 };
    const solved = directly(pencil, b, tolerance);
    if (!solved) throw singular();
    return solved;
  } finally {
    pencil.free();
  }
}
