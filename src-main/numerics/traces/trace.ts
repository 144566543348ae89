/** tr f(A) by any method. */
import { Complex } from '../complex.js';
import { cutWarning } from '../dense/placement.js';
import { allowedError, misfit } from '../krylov/problem.js';
import { largest } from '../rounding.js';
import type { Interval } from '../spectral/enclosure.js';
import { estimateInterval } from '../spectral/interval.js';
import { Resolvents } from '../spectral/resolvents.js';
import { relayed, type Task } from '../task.js';
import { chooseMethod, type SureMethod } from './choice.js';
import { denseTime, denseTrace, traceOf } from './dense.js';
import { countEigenvalues, logDeterminant } from './determinants.js';
import { ActionForms, LanczosForms } from './forms.js';
import { FormulaIntegrand } from './gauss-rule.js';
import { hutchTrace } from './hutch.js';
import { Prober, type Patience } from './prober.js';
import { probingTrace } from './probing.js';
import { mayBeReal, type Trace, type TraceProblem } from './problem.js';
import { likelyPoles, rationalDiagonal, resolventOf, roughInterval } from './rational.js';
import { stochasticProbing } from './stochastic-probing.js';

export type SamplingMethod = 'probing' | 'stochastic-probing' | 'hutch++';
export type TraceMethod = 'auto' | 'dense' | 'determinant' | 'rational' | SamplingMethod;

/** Where one eigenvalue may hold this share of the trace, it pays to deflate. */
const DOMINANT_SHARE = 0.02;

/** In nanoseconds. Where one factor gives the exact trace, it comes first up to this time. */
const QUICK_FACTOR = 1e10;

/** What is known about f beyond its formula. */
export interface Preset {
  /** f is ln|z|. */
  readonly isLogModulus?: boolean;
  /** f is 1 on this interval, and 0 elsewhere. */
  readonly counted?: Interval;
}

export function isGood(problem: TraceProblem, { value, error }: Trace): boolean {
  return error <= allowedError(problem, value.abs());
}

/** Near a point where f is not finite, the end of the spectrum has to be told from it. */
function* intervalFor(
  problem: TraceProblem,
  method: string,
): Task<{ interval: Interval; products: number }> {
  const { matrix, enclosure, f } = problem;
  if (f.singularities.every(({ at }) => f.value(at).isFinite))
    return yield* roughInterval(problem, method);
  return yield* relayed(estimateInterval(matrix, enclosure, [f]), (progress) => ({
    ...progress,
    method,
  }));
}

function* sampled(
  problem: TraceProblem,
  chosen: SamplingMethod | 'auto',
  patience?: Patience,
): Task<Trace & { reason: string }> {
  const { enclosure, f } = problem;
  const label = chosen === 'auto' ? 'stochastic-probing' : chosen;
  const spectrum = enclosure.isHermitian ? yield* intervalFor(problem, label) : undefined;
  const forms = spectrum
    ? new LanczosForms(problem, new FormulaIntegrand(f, spectrum.interval, enclosure.norm))
    : new ActionForms(problem);
  forms.work.products += spectrum?.products ?? 0;
  const prober = new Prober(problem, forms);
  yield* prober.pilot(label);
  const peak = largest(spectrum?.interval.map((end) => f.at(end).abs()) ?? []);
  const isDominated = chosen === 'auto' && peak > DOMINANT_SHARE * prober.scale;
  let task = stochasticProbing(prober, patience);
  if (chosen === 'probing') task = probingTrace(prober, { areFormsBounded: false });
  else if (chosen === 'hutch++' || isDominated) task = hutchTrace(prober, patience);
  const trace = yield* task;
  const onCut = trace.value.im === 0 ? undefined : spectrum?.interval.find((end) => f.isOnCut(end));
  const warnings =
    forms instanceof ActionForms
      ? [...forms.warnings]
      : onCut === undefined
        ? []
        : [cutWarning(f, onCut)];
  const reason = isDominated
    ? 'a few eigenvalues hold much of the trace'
    : 'it takes less time than eigenvalues or factors would';
  return { ...trace, warnings, reason };
}

function* byDeterminant(
  problem: TraceProblem,
  { pencil }: Resolvents,
  { isLogModulus, counted }: Preset,
): Task<Trace> {
  if (counted) return yield* countEigenvalues(problem, pencil, counted);
  const { matrix, f } = problem;
  const form = isLogModulus ? undefined : logarithmOf(problem);
  if (!isLogModulus && !form)
    throw misfit(
      'determinant',
      'it gives a log-determinant, a count of eigenvalues, or log(a*z + b) with real a and b of a Hermitian matrix',
      'Use auto.',
    );
  const { rate = 1, offset = 0, weight = Complex.ONE } = form ?? {};
  const { logModulus, phase, negative, error } = yield* logDeterminant(
    problem,
    pencil,
    new Complex(-offset / rate),
  );
  const onCut = rate > 0 ? negative : matrix.rows - (negative ?? NaN);
  if (form && !Number.isInteger(onCut))
    throw misfit(
      'determinant',
      'the pivots do not show how many eigenvalues lie on the cut',
      'Use auto.',
    );
  const sign: Record<string, number> =
    matrix.complex && negative === undefined
      ? { determinantPhase: Math.atan2(Math.sin(phase), Math.cos(phase)) }
      : { determinantSign: Math.sign(Math.cos(phase)) };
  return {
    method: 'determinant',
    stop: 'converged',
    value: new Complex(
      logModulus + matrix.rows * Math.log(Math.abs(rate)),
      form ? Math.PI * (onCut ?? 0) : 0,
    ).mul(weight),
    error: error * weight.abs(),
    errorKind: 'estimate',
    work: { products: 0, ...pencil.work },
    numbers: form ? {} : sign,
    warnings: form && onCut ? [cutWarning(f, -offset / rate)] : [],
  };
}

/** f as weight·log(rate·z + offset), if the pivots can give its trace. */
function logarithmOf({
  f: { form },
  enclosure,
}: TraceProblem): { weight: Complex; rate: number; offset: number } | undefined {
  if (
    form?.name !== 'logarithm' ||
    form.rate.im !== 0 ||
    form.offset.im !== 0 ||
    !enclosure.isHermitian
  )
    return undefined;
  return { weight: form.weight, rate: form.rate.re, offset: form.offset.re };
}

function* byFit(problem: TraceProblem, resolvents: Resolvents): Task<Trace> {
  const root = Math.sqrt(problem.matrix.rows);
  const scaled = { ...problem, absoluteTolerance: problem.absoluteTolerance / root };
  return traceOf(
    yield* rationalDiagonal(scaled, resolvents, (diagonal) => diagonal.sum().abs() / root),
  );
}

function sureMethods(
  problem: TraceProblem,
  resolvents: Resolvents,
  preset: Preset,
): SureMethod<Trace>[] {
  const { pencil } = resolvents;
  const dense = {
    isFactored: false,
    time: () => denseTime(problem, false),
    run: () => denseTrace(problem),
  };
  const factored = {
    isFactored: true,
    time: () =>
      pencil.capacity() === 0 ? Infinity : (preset.counted ? 4 : 1) * pencil.forecast().factorTime,
    run: () => byDeterminant(problem, resolvents, preset),
  };
  const fitted = {
    isFactored: true,
    time: () => resolvents.timeFor(likelyPoles(problem), resolventOf(problem.f)?.pole),
    run: () => byFit(problem, resolvents),
  };
  if (preset.isLogModulus) return [factored];
  if (preset.counted) return [dense, factored];
  return logarithmOf(problem) ? [dense, factored, fitted] : [dense, fitted];
}

function* byMethod(problem: TraceProblem, method: TraceMethod, preset: Preset): Task<Trace> {
  const { matrix, enclosure, memory } = problem;
  if (method === 'dense') return yield* denseTrace(problem);
  const isFactored = preset.isLogModulus === true || (preset.counted ?? logarithmOf(problem));
  const resolvents = new Resolvents(matrix, enclosure, {
    memory,
    poles: isFactored ? 1 / 3 : likelyPoles(problem),
  });
  try {
    if (method === 'determinant') return yield* byDeterminant(problem, resolvents, preset);
    if (method === 'rational') return yield* byFit(problem, resolvents);
    if (method !== 'auto') return { ...(yield* sampled(problem, method)), reason: undefined };
    return yield* chooseMethod(problem, {
      sure: sureMethods(problem, resolvents, preset),
      sample: (patience) => sampled(problem, 'auto', patience),
      isGood: (trace) => isGood(problem, trace),
      quick: isFactored || resolventOf(problem.f) ? QUICK_FACTOR : undefined,
    });
  } finally {
    resolvents.free();
  }
}

export function* computeTrace(
  problem: TraceProblem,
  method: TraceMethod,
  preset: Preset,
): Task<Trace> {
  const found = yield* byMethod(problem, method, preset);
  const isReal =
    preset.isLogModulus === true || (mayBeReal(problem) && Math.abs(found.value.im) <= found.error);
  return isReal ? { ...found, value: new Complex(found.value.re) } : found;
}
