/**
 * f(Lᵀ)u₀ for a graph Laplacian L (Benzi and Simunec, "Rational Krylov methods for fractional
 * diffusion problems on graphs", 2020).
 */
import { Complex } from '../complex.js';
import { InputError, isRefusal } from '../errors.js';
import { formatCount, formatNumber } from '../format.js';
import type { ScalarFunction } from '../formula/scalar-function.js';
import { checkBudget, type Action, type Settings } from '../krylov/problem.js';
import { judge, type JudgedAction } from '../krylov/verdict.js';
import { Owner } from '../linalg/owner.js';
import { checkLength } from '../linalg/shapes.js';
import type { Vector } from '../linalg/vector.js';
import { DEFAULT_MAX_DIMENSION, TYPICAL_STEPS } from '../rational-krylov/action.js';
import { iterate } from '../rational-krylov/iteration.js';
import { FACTOR_SHARE } from '../rational-krylov/operator.js';
import { economicalCount, timeOfRun } from '../rational-krylov/poles/economical.js';
import { cyclicPoles, poleSequence, type PoleStrategy } from '../rational-krylov/poles/strategy.js';
import { inverseIteration } from '../rational-krylov/span.js';
import { nestedPole, optimalPoles } from '../rational/zolotarev.js';
import { EPSILON, largest } from '../rounding.js';
import { INFINITY } from '../solvers/pencil.js';
import type { Interval } from '../spectral/enclosure.js';
import { relayed, type Task } from '../task.js';
import type { Graph } from './graph.js';
import { Laplacian } from './laplacian.js';
import { strongComponents, type Components } from './traversal.js';
import { formulate, type Treatment } from './zero-eigenvalue.js';

/** Nested poles are taken if a factor for each takes no longer than this, in nanoseconds. */
const NESTED_TIME = 1e9;
/** Graphs that fill in beyond this are well connected, so that iterative solves are quick. */
const FACTOR_PATIENCE = 3e9;
/** The poles are chosen for an interval that is wider than the spectrum by this share. */
const MARGIN = 0.01;
const WORK_VECTORS = 12;

export interface DiffusionSettings extends Pick<
  Settings,
  'tolerance' | 'absoluteTolerance' | 'memory' | 'degree' | 'maxDimension' | 'spectrum'
> {
  readonly method: 'auto' | 'nested' | 'shift-invert' | 'polynomial';
  /** Not positive. */
  readonly pole?: number;
  readonly zeroEigenvalue: Treatment;
}

export interface Diffusion extends JudgedAction {
  readonly stationary: Vector;
  /** The limit of diffusion from the start. */
  readonly settled: Vector;
}

function closedComponents(graph: Graph): Components {
  const components = strongComponents(graph);
  graph.eachArc((from, to) => {
    if (components.of[from] === components.of[to]) return;
    throw new InputError(
      'graph/not-connected',
      `The graph is not strongly connected: it has ${formatCount(components.count)} strong components, with one-way arcs between them. Set "largestComponent" to keep the largest, or "undirected".`,
      ['graph'],
    );
  });
  return components;
}

function polesFor(
  laplacian: Laplacian,
  [near, far]: Interval,
  { method, pole, tolerance, degree }: DiffusionSettings,
): { method: string; poles: PoleStrategy; reason?: string } {
  if (method === 'polynomial') return { method, poles: cyclicPoles([INFINITY]) };
  if (method === 'shift-invert')
    return { method, poles: cyclicPoles([new Complex(pole ?? -Math.sqrt(near) * Math.sqrt(far))]) };
  const interval = [(1 - MARGIN) * near, (1 + MARGIN) * far] as const;
  const nested = poleSequence((k) => new Complex(nestedPole(k, interval, 'laplace')), degree);
  if (method === 'nested') return { method, poles: nested };
  if (laplacian.pencil.capacity() === 0 || timeOfRun(laplacian, TYPICAL_STEPS, 0) <= NESTED_TIME)
    return { method: 'nested', poles: nested, reason: 'Chose nested: a new pole costs little.' };
  const { count } = economicalCount(laplacian, far / near, Math.max(tolerance, EPSILON));
  return {
    method: count === 1 ? 'shift-invert' : 'rational',
    poles: cyclicPoles(optimalPoles(count, interval, 'laplace').map((x) => new Complex(x))),
    reason: `Chose ${count === 1 ? 'one pole' : `${count} poles`}, used over and over: factoring this graph is dear.`,
  };
}

function dimensionLimit(
  start: Vector,
  results: number,
  { method, memory, degree, maxDimension }: DiffusionSettings,
): number {
  const perVector = 2 * start.data.byteLength;
  const held = WORK_VECTORS + 2 * results;
  checkBudget(method, ((degree ?? 8) + held) * perVector, memory, 'or ask for fewer times');
  const room = Math.floor(((1 - FACTOR_SHARE) * memory) / perVector) - held;
  return degree === undefined
    ? Math.min(maxDimension ?? DEFAULT_MAX_DIMENSION, Math.max(8, room))
    : Infinity;
}

function* evolve(
  laplacian: Laplacian,
  start: Vector,
  functions: readonly ScalarFunction[],
  settings: DiffusionSettings,
  owner: Owner,
): Task<Action> {
  const { spectrum, zeroEigenvalue, memory } = settings;
  const maxDimension = dimensionLimit(start, functions.length, settings);
  const search = inverseIteration(laplacian, { origin: 0, direction: 1 }, 0, -Infinity);
  const slowest = yield* relayed(search, (progress) => ({ ...progress, method: settings.method }));
  const second = Math.max(slowest.nearest, EPSILON * laplacian.scale);
  const interval = spectrum ?? [second / 2, laplacian.scale];
  const { reason, ...strategy } = polesFor(laplacian, interval, settings);
  const formulation = formulate(zeroEigenvalue, laplacian, start, interval, { memory, owner });
  const moving = laplacian.purify(start).norm();
  const modes = [new Complex(second), ...slowest.values.filter(({ re }) => re > 0)];
  const priorSize = (f: ScalarFunction): number =>
    laplacian.hermitian ? 0 : moving * largest(modes.map((z) => f.value(z).abs()));
  const action = yield* iterate({
    ...settings,
    ...strategy,
    ...formulation,
    functions,
    maxDimension,
    priorSize,
  });
  const numbers = {
    secondEigenvalue: Number(second.toPrecision(3)),
    largestEigenvalueBound: laplacian.scale,
  };
  return { ...action, reason, numbers };
}

function atRest(laplacian: Laplacian, method: string): Action {
  return {
    method: method === 'auto' ? 'nested' : method,
    reason: 'Nothing moves, so no step was needed.',
    stop: 'converged',
    values: [],
    errors: [],
    errorKind: 'estimate',
    products: 0,
    ...laplacian.pencil.work,
    warnings: [],
  };
}

function* onLaplacian(
  build: () => Laplacian,
  start: Vector,
  functions: readonly ScalarFunction[],
  settings: DiffusionSettings,
): Task<Diffusion> {
  const owner = new Owner();
  try {
    const laplacian = owner.hold(build());
    yield { method: settings.method, products: 0 };
    laplacian.findStationary();
    const settled = laplacian.settled(start);
    const isSettled = laplacian.purify(start).norm() <= 4 * EPSILON * start.norm();
    const open = isSettled ? [] : functions.filter((f) => !f.constant);
    const action =
      open.length === 0
        ? atRest(laplacian, settings.method)
        : yield* evolve(laplacian, start, open, settings, owner);
    const values = functions.map(
      (f) => (action.values[open.indexOf(f)] as Vector | undefined) ?? start.times(f.at(0)),
    );
    const errors = functions.map((f, j) => {
      if (f.constant) return 0;
      const kept = settled.times(f.at(0));
      const leaked = laplacian.settled(values[j]).minus(kept).norm();
      return (
        (isSettled ? 0 : action.errors[open.indexOf(f)]) +
        leaked +
        laplacian.stationaryError * kept.norm()
      );
    });
    const judged = judge(
      { ...action, values: values.map((value) => value.narrowed()), errors },
      functions,
      [],
      { ...settings, maxProducts: Infinity },
    );
    return { ...judged, stationary: laplacian.stationary, settled };
  } finally {
    owner.free();
  }
}

function checkFunctions(functions: readonly ScalarFunction[]): void {
  for (const f of functions) {
    if (!f.at(0).isFinite) throw f.failureAt(Complex.ZERO);
    const inside = f.singularities.find(({ at }) => at.re > 0 && at.im === 0);
    if (!inside && f.isAnalytic) continue;
    const flaw = inside ? `is singular at ${formatNumber(inside.at.re)}` : 'is not analytic';
    throw new InputError(
      'function/not-smooth',
      `${f.label} ${flaw}, but it must be smooth on the positive axis. Use the kind "action" on the Laplacian instead.`,
      ['function'],
    );
  }
}

export function* diffuse(
  graph: Graph,
  start: Vector,
  functions: readonly ScalarFunction[],
  settings: DiffusionSettings,
): Task<Diffusion> {
  checkLength(start, graph.order, 'start');
  checkFunctions(functions);
  const components = closedComponents(graph);
  const { method, memory } = settings;
  const factorizations = { auto: 4, nested: TYPICAL_STEPS, 'shift-invert': 2, polynomial: 1 }[
    method
  ];
  const attempt = (patience: number): Task<Diffusion> =>
    onLaplacian(
      () => new Laplacian(graph, components, { memory, factorizations, patience }),
      start,
      functions,
      settings,
    );
  try {
    return yield* attempt(FACTOR_PATIENCE);
  } catch (error) {
    if (!isRefusal(error, 'memory/over-budget')) throw error;
    return yield* attempt(Infinity);
  }
}
