/** f(A)b by any method: checks the problem once, and judges the answer once. */
import type { ScalarFunction } from '../formula/scalar-function.js';
import { checkLength, checkSquare } from '../linalg/shapes.js';
import type { Operator } from '../linalg/operator.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import type { Vector } from '../linalg/vector.js';
import { rational } from '../rational-krylov/action.js';
import { binaryExponent } from '../rounding.js';
import { enclose } from '../spectral/enclosure.js';
import { probeEnclosure, PROBING_PRODUCTS } from '../spectral/probing.js';
import type { Task } from '../task.js';
import { arnoldi } from './arnoldi.js';
import { automatic } from './auto.js';
import { chebyshev } from './chebyshev.js';
import { denseAction, diagonalAction } from './dense-action.js';
import { faber } from './faber.js';
import { fixedSteps } from './fixed-steps.js';
import { lanczos } from './lanczos.js';
import { checkMass, withMass } from './mass.js';
import { misfit, type Action, type Problem, type Settings } from './problem.js';
import { stagedSeries } from './staged-series.js';
import { judge, type JudgedAction } from './verdict.js';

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
  faber,
  'shift-invert': (problem) => rational(problem, 'shift-invert'),
  extended: (problem) => rational(problem, 'extended'),
  rational: (problem) => rational(problem, 'rational'),
} satisfies Record<string, (problem: Problem) => Task<Action>>;

export type ActionMethod = keyof typeof METHODS;

export const RATIONAL_METHODS: readonly string[] = ['shift-invert', 'extended', 'rational'];

/** Vectors with a norm within 2^±this are used as they are. */
const MODERATE_EXPONENT = 100;

function dispatch(problem: Problem, method: ActionMethod): Task<Action> {
  if (problem.enclosure.norm === 0) return diagonalAction(problem);
  if (!problem.mass || RATIONAL_METHODS.includes(method)) return METHODS[method](problem);
  return withMass(problem, problem.mass, method, METHODS[method]);
}

export function computeAction(
  matrix: SparseMatrix,
  vector: Vector,
  functions: readonly ScalarFunction[],
  method: ActionMethod,
  settings: Settings,
): Task<JudgedAction> {
  checkSquare(matrix, 'matrix');
  checkLength(vector, matrix.rows, 'vector');
  if (settings.mass) checkMass(matrix, settings.mass);
  return normalised({ ...settings, vector, functions }, method, (problem) => {
    const start = problem.vector.widened(matrix.complex);
    return dispatch({ ...problem, matrix, vector: start, enclosure: enclose(matrix) }, method);
  });
}

export function computeOperatorAction(
  operator: Operator,
  vector: Vector,
  functions: readonly ScalarFunction[],
  method: ActionMethod,
  settings: Settings,
): Task<JudgedAction> {
  checkLength(vector, operator.rows, 'vector');
  if (!['auto', 'arnoldi'].includes(method) || settings.mass || settings.step !== undefined)
    throw misfit(
      method,
      'the operator has no entries',
      'Use auto or arnoldi, without "mass" or "step".',
    );
  return normalised({ ...settings, vector, functions }, method, function* (problem) {
    const enclosure = probeEnclosure(operator, settings.spectrum);
    const start = problem.vector.widened(operator.complex);
    const action = yield* arnoldi({ ...problem, matrix: operator, vector: start, enclosure });
    const reason = method === 'auto' ? 'Chose arnoldi: it needs nothing but products.' : undefined;
    return { ...action, reason, products: action.products + PROBING_PRODUCTS };
  });
}

type Request = Omit<Problem, 'matrix' | 'enclosure'>;

/** Spares `compute` the constant functions, and vectors that are zero, huge or tiny. */
function* normalised(
  request: Request,
  method: ActionMethod,
  compute: (problem: Request) => Task<Action>,
): Task<JudgedAction> {
  const { vector, functions } = request;
  const norm = vector.norm();
  const open = norm === 0 ? [] : functions.filter((f) => !f.constant);
  const exponent = binaryExponent(norm);
  const unit = open.length > 0 && Math.abs(exponent) > MODERATE_EXPONENT ? 2 ** exponent : 1;

  let action: Action;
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
    action = yield* compute({
      ...request,
      absoluteTolerance: request.absoluteTolerance / unit,
      vector: unit === 1 ? vector : vector.times(1 / unit),
      functions: open,
    });
  }

  const results = functions.map((f) => {
    const index = open.indexOf(f);
    if (index < 0) return { value: vector.times(f.constant ?? 0), error: 0 };
    const value = unit === 1 ? action.values[index] : action.values[index].times(unit);
    return { value, error: unit * action.errors[index] };
  });
  const values = results.map(({ value }) => value.narrowed());
  return judge(
    { ...action, values, errors: results.map(({ error }) => error) },
    functions,
    open,
    request,
  );
}
