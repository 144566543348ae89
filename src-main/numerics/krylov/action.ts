/** f(A)b by any method: checks the problem once, and judges the answer once. */
import type { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatCount, formatNumber } from '../format.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import type { Vector } from '../linalg/vector.js';
import { binaryExponent, largest } from '../rounding.js';
import { enclose } from '../spectral/enclosure.js';
import type { Task } from '../task.js';
import { arnoldi } from './arnoldi.js';
import { automatic } from './auto.js';
import { chebyshev } from './chebyshev.js';
import { denseAction, diagonalAction } from './dense-action.js';
import { fixedSteps } from './fixed-steps.js';
import { lanczos } from './lanczos.js';
import { relativeError, shortfall, type Action, type Problem, type Settings } from './problem.js';
import { stagedSeries } from './staged-series.js';

/** The plain series on an enclosure needs a real spectrum and no stages. */
function isPlain({ enclosure, stages = 1, family = 'chebyshev' }: Problem): boolean {
  return enclosure.isHermitian && stages === 1 && family === 'chebyshev';
}

const METHODS = {
  auto: automatic,
  dense: denseAction,
  lanczos: (problem) =>
    problem.step === undefined ? lanczos(problem) : fixedSteps(problem, problem.step, 'lanczos'),
  arnoldi: (problem) =>
    problem.step === undefined ? arnoldi(problem) : fixedSteps(problem, problem.step, 'arnoldi'),
  chebyshev: (problem) =>
    isPlain(problem)
      ? chebyshev(problem, 'chebyshev')
      : stagedSeries(problem, 'chebyshev', 'chebyshev'),
  laguerre: (problem) => stagedSeries(problem, 'laguerre', 'laguerre'),
  hermite: (problem) => stagedSeries(problem, 'hermite', 'hermite'),
  'filtered-cr': (problem) =>
    isPlain(problem)
      ? chebyshev(problem, 'filtered-cr')
      : stagedSeries(problem, 'filtered-cr', problem.family ?? 'chebyshev'),
} satisfies Record<string, (problem: Problem) => Task<Action>>;

export type ActionMethod = keyof typeof METHODS;

export interface JudgedAction extends Action {
  /** Why `auto` chose as it did. */
  readonly reason?: string;
  /** Why the tolerance was not reached, and what to do. Absent if it was. */
  readonly miss?: string;
  /** The largest error relative to the norm of its result. */
  readonly relativeError: number;
}

/** Vectors with a norm within 2^±this are used as they are. */
const MODERATE_EXPONENT = 100;

function constantOf({ form }: ScalarFunction): Complex | undefined {
  return form?.name === 'exponential' && form.rate.isZero
    ? form.weight.mul(form.offset.exp())
    : undefined;
}

export function* computeAction(
  matrix: SparseMatrix,
  vector: Vector,
  functions: readonly ScalarFunction[],
  method: ActionMethod,
  settings: Settings,
): Task<JudgedAction> {
  checkShapes(matrix, vector);
  const norm = vector.norm();
  const open = norm === 0 ? [] : functions.filter((f) => !constantOf(f));
  const exponent = binaryExponent(norm);
  const unit = open.length > 0 && Math.abs(exponent) > MODERATE_EXPONENT ? 2 ** exponent : 1;

  let action: Action & { readonly reason?: string };
  if (open.length === 0) {
    const reason = norm === 0 ? 'The vector is zero.' : 'The function is constant.';
    action = {
      method: method === 'auto' ? 'dense' : method,
      reason,
      stop: 'converged',
      values: [],
      errors: [],
      errorKind: 'bound',
      products: 0,
      warnings: [],
    };
  } else {
    const start = (unit === 1 ? vector : vector.times(1 / unit)).widened(matrix.complex);
    const absoluteTolerance = settings.absoluteTolerance / unit;
    const enclosure = enclose(matrix);
    const problem = {
      ...settings,
      absoluteTolerance,
      matrix,
      enclosure,
      vector: start,
      functions: open,
    };
    action = yield* enclosure.norm === 0 ? diagonalAction(problem) : METHODS[method](problem);
  }

  const results = functions.map((f) => {
    const index = open.indexOf(f);
    if (index < 0) return { value: vector.times(constantOf(f) ?? 0), error: 0 };
    const value = unit === 1 ? action.values[index] : action.values[index].times(unit);
    return { value, error: unit * action.errors[index] };
  });
  const values = results.map(({ value }) => value.narrowed());
  return judge(
    { ...action, values, errors: results.map(({ error }) => error) },
    functions,
    open,
    settings,
  );
}

function checkShapes(matrix: SparseMatrix, vector: Vector): void {
  if (matrix.rows !== matrix.columns) {
    throw new InputError(
      'matrix/not-square',
      `The matrix is ${formatCount(matrix.rows)} × ${formatCount(matrix.columns)}, but f(A) needs a square one. Check that it is the right matrix.`,
      ['matrix'],
    );
  }
  if (vector.length !== matrix.rows) {
    throw new InputError(
      'vector/wrong-length',
      `The vector has ${formatCount(vector.length)} entries, but the matrix has order ${formatCount(matrix.rows)}. Give one entry for each row.`,
      ['vector'],
    );
  }
  if (!Number.isFinite(vector.norm())) {
    throw new InputError(
      'vector/overflow',
      'The norm of the vector overflows. Scale the vector down.',
      ['vector'],
    );
  }
}

/** Doubles below this lose digits. */
const UNDERFLOW = 1e-300;

function judge(
  action: Action,
  functions: readonly ScalarFunction[],
  computed: readonly ScalarFunction[],
  settings: Settings,
): JudgedAction {
  const norms = action.values.map((value) => value.norm());
  const overflowed = norms.findIndex((norm) => !Number.isFinite(norm));
  if (overflowed >= 0) throw functions[overflowed].resultOverflow();

  const meetsTolerance = shortfall(settings, action) <= 1;
  const relative = largest(
    action.errors.map((error, j) => {
      // The true norm is at least the computed one less the error. Zero is wrong by exactly 100%.
      if (norms[j] === 0) return error === 0 ? 0 : 1;
      return relativeError(error, error < norms[j] / 2 ? norms[j] - error : norms[j]);
    }),
  );
  const claimsSuccess = action.stop === 'converged' || action.stop === 'invariant-subspace';
  const stop = claimsSuccess && !meetsTolerance ? 'rounding-floor' : action.stop;
  const warnings = [...new Set(action.warnings)];
  const vanished = functions.find(
    (f, j) => norms[j] < UNDERFLOW && f.form?.name === 'exponential' && computed.includes(f),
  );
  if (vanished)
    warnings.push(
      `The result for ${vanished.label} underflows: it is zero, or nearly so, in double precision.`,
    );
  const miss = meetsTolerance
    ? undefined
    : explainShortfall(stop, relative, action.products, settings);
  return { ...action, stop, warnings, miss, relativeError: relative };
}

function explainShortfall(
  stop: Action['stop'],
  relative: number,
  products: number,
  { tolerance, maxProducts }: Settings,
): string {
  const missed = `The tolerance ${formatNumber(tolerance)} was not reached`;
  if (stop === 'fixed-degree')
    return `${missed} at the fixed degree. Raise the degree, or leave it out.`;
  if (stop === 'breakdown')
    return `${missed}: the series overflowed or broke down. Use more stages or a larger scale, or method auto.`;
  if (stop === 'step-limit') {
    const remedy =
      products >= maxProducts
        ? 'Raise "maxProducts", or loosen the tolerance.'
        : 'Loosen the tolerance, or try another method.';
    return `${missed} within ${formatCount(products)} products. ${remedy}`;
  }
  const level =
    relative < 1 ? `about ${formatNumber(relative, 2)} of the result` : 'as large as the result';
  return `${missed}: rounding errors are ${level}. Loosen the tolerance or, if the result is tiny beside the vector, set "absoluteTolerance".`;
}
