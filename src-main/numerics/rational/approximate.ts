/** A rational fit by any method: chooses it, adds samples where a formula needs them, and judges once. */
import type { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatComplex, formatCount, formatNumber } from '../format.js';
import { checkBudget, misfit } from '../krylov/problem.js';
import { moduli } from '../linalg/entrywise.js';
import { largest } from '../rounding.js';
import { relayed, type Task } from '../task.js';
import { contactsOf } from './arcs.js';
import { errorsAt, profileAlong, valuesOf, type Profile, type Yardstick } from './measure.js';
import {
  byAaa,
  byMinimax,
  byRkfit,
  byZolotarev,
  checkType,
  type Candidate,
  type FitProblem,
  type FitSettings,
  type Method,
} from './methods.js';
import { ascending } from './peaks.js';
import { cleaned, joined, sizeOf } from './samples.js';

const METHODS = {
  aaa: byAaa,
  rkfit: byRkfit,
  minimax: byMinimax,
  zolotarev: byZolotarev,
} satisfies Record<string, Method>;

export type FitMethod = keyof typeof METHODS;

const MAX_ROUNDS = 16;
/** Refinement ends after so many rounds in turn without a gain. */
const PATIENCE = 4;
const MAX_ADDED = 300;
/** A check with so many times the error at the samples shows that they are too few there. */
const UNDERSAMPLED = 2;
/** A pole on the domain that changes the nearest samples by less than this share is not in the data. */
const UNSEEN = 1e-6;
const MAX_LISTED = 5;
/** RKFIT holds about so many complex copies of its basis. */
const BASIS_COPIES = 8;

export interface ApproximationSettings extends FitSettings {
  readonly method: FitMethod | 'auto';
  /** Whether the samples of a formula were ours to choose, and so are ours to add to. */
  readonly isAdaptive: boolean;
  readonly memory: number;
}

interface Measured extends Candidate {
  /** With the samples that were added. */
  readonly problem: FitProblem;
  readonly profiles: readonly Profile[];
  /** Both by the yardstick. */
  readonly sampleError: number;
  readonly error: number;
}

export interface Approximation extends Measured {
  readonly method: FitMethod;
  readonly reason?: string;
  readonly yardstick: Yardstick;
  readonly polesOnDomain: readonly Complex[];
  /** Why the tolerance does not count as reached. */
  readonly miss?: string;
  readonly warnings: readonly string[];
}

/** What only RKFIT can do, if the fit asks for any of it. */
function needForRkfit({ samples }: FitProblem, settings: FitSettings): string | undefined {
  const { type, offset, stable, real, relative, startPoles, iterations, reduce } = settings;
  if (samples.values.length > 1) return 'several functions share their poles';
  if (samples.weights ?? relative) return 'the samples are weighted';
  if (stable ?? real) return 'the poles are constrained';
  if (type ? type[0] !== type[1] : offset) return 'the two degrees differ';
  return (startPoles ?? iterations ?? reduce) === undefined ? undefined : 'its options are set';
}

function choose(
  problem: FitProblem,
  settings: ApproximationSettings,
): Pick<Approximation, 'method' | 'reason'> {
  const { method, type } = settings;
  const need = needForRkfit(problem, settings);
  if (method === 'auto' && need) return { method: 'rkfit', reason: `Chose rkfit: ${need}.` };
  if (method === 'auto') return { method: 'aaa', reason: 'Chose aaa: it needs no iteration.' };
  if (method !== 'rkfit' && problem.samples.values.length > 1)
    throw misfit(method, 'it fits one function at a time', 'Use rkfit.');
  if (method === 'aaa' && type && type[0] !== type[1])
    throw misfit(method, 'its two degrees are equal', 'Give a type such as [8, 8], or use rkfit.');
  return { method };
}

function* measured(
  problem: FitProblem,
  candidate: Candidate,
  yardstick: Yardstick,
  method: string,
): Task<Measured> {
  const { samples, arcs, formulas } = problem;
  const { functions } = candidate;
  const profiles: Profile[] = [];
  for (const arc of formulas ? arcs : [])
    profiles.push(
      yield* profileAlong(arc, functions, formulas ?? [], yardstick, { method, products: 0 }),
    );
  const sampleError = largest(errorsAt(functions, samples, yardstick));
  const error = largest([sampleError, ...profiles.map((profile) => profile.largest)]);
  return { ...candidate, problem, profiles, sampleError, error };
}

/** The problem with the worst checks above this level as further samples, if there are any. */
function refined({ problem, profiles }: Measured, level: number): FitProblem | undefined {
  let { samples } = problem;
  const arcs = profiles.map(({ arc, parameters, errors }) => {
    const missed = [...errors.keys()].filter((k) => errors[k] > level);
    const worst = missed.sort((a, b) => errors[b] - errors[a]).slice(0, MAX_ADDED);
    const added = worst.map((k) => parameters[k]);
    if (added.length > 0) samples = joined(samples, valuesOf(problem.formulas ?? [], arc, added));
    return { ...arc, parameters: ascending([...arc.parameters, ...added]) };
  });
  ({ samples } = cleaned(samples));
  return samples.points.length > problem.samples.points.length
    ? { ...problem, samples, arcs }
    : undefined;
}

function* refinedFit(
  given: FitProblem,
  method: FitMethod,
  settings: ApproximationSettings,
  yardstick: Yardstick,
): Task<Measured> {
  const { tolerance } = settings;
  // The error between the samples is a little above that at them.
  const aim = tolerance && given.formulas && method !== 'zolotarev' ? tolerance / 2 : tolerance;
  const mayRefine = settings.isAdaptive || tolerance !== undefined;
  let [problem, best, idle]: [FitProblem, Measured | undefined, number] = [given, undefined, 0];
  for (let round = 1; ; round++) {
    const candidate = yield* METHODS[method](problem, { ...settings, tolerance: aim }, yardstick);
    const next = yield* measured(problem, candidate, yardstick, method);
    idle = !best || next.error < best.error / UNDERSAMPLED ? 0 : idle + 1;
    if (!best || next.error < best.error) best = next;
    const isDone = best.error <= (tolerance ?? 0) || round === MAX_ROUNDS || idle === PATIENCE;
    const level = Math.max(UNDERSAMPLED * next.sampleError, aim ?? 0);
    const finer = isDone || !mayRefine || !given.formulas ? undefined : refined(next, level);
    if (!finer) return best;
    problem = finer;
  }
}

/** The poles on the domain, and how many of them the samples give no good reason for. */
function flagged(
  { functions, problem }: Measured,
  size: number,
): { poles: Complex[]; unseen: number } {
  const poles = functions[0].poles();
  const contacts = problem.arcs.flatMap((arc) => contactsOf(arc, poles));
  if (contacts.length === 0) return { poles: [], unseen: 0 };
  const residues = functions.map((fit) => fit.residues());
  // With so many parameters, any noise can be fitted.
  const isOverfitted = poles.length > problem.samples.points.length / 4 + MAX_LISTED;
  const unseen = contacts.filter(
    ({ index, spacing }) =>
      isOverfitted || residues.every((list) => list[index].abs() < UNSEEN * spacing * size),
  );
  return {
    poles: contacts.map(({ index }) => poles[index]),
    unseen: problem.formulas ? 0 : unseen.length,
  };
}

function describePoles(poles: readonly Complex[]): string[] {
  if (poles.length === 0) return [];
  const listed = poles.slice(0, MAX_LISTED).map((pole) => formatComplex(pole, 6));
  const subject = poles.length === 1 ? 'A pole lies' : `${formatCount(poles.length)} poles lie`;
  return [
    `${subject} on the domain, or nearer to it than the samples resolve: at ${listed.join(', ')}${poles.length > MAX_LISTED ? ', …' : ''}. Unless the function has such poles, loosen the tolerance or lower the type.`,
  ];
}

function explainMiss(found: Measured, unseen: number, settings: FitSettings): string | undefined {
  const { tolerance, type, maxDegree } = settings;
  if (tolerance === undefined || (found.error <= tolerance && unseen === 0)) return undefined;
  const missed = `The tolerance ${formatNumber(tolerance)} was not reached`;
  if (found.error <= tolerance)
    return `${missed}: it holds at the samples only, through poles between them that fit noise. Loosen the tolerance.`;
  if (found.sampleError <= tolerance)
    return `${missed} between the samples, where the error is ${formatNumber(found.error, 2)}. Leave jumps and singular points out of the domain, or give values in place of the formula.`;
  if (type) return `${missed} at the fixed type. Raise the type, or leave it out.`;
  return `${missed}: the error went no lower than ${formatNumber(found.error, 2)}, with degrees up to ${maxDegree} allowed. If the data are noisy or not smooth, loosen the tolerance; otherwise raise "maxDegree".`;
}

function checkSamples(
  { samples }: FitProblem,
  settings: ApproximationSettings,
  method: FitMethod,
): void {
  const { points, values } = samples;
  if (method === 'aaa' || method === 'minimax') checkType(settings.type, points.length);
  const degree = settings.type ? Math.max(...settings.type) : settings.maxDegree;
  if (method === 'rkfit' || settings.lawson)
    checkBudget(
      method,
      16 * BASIS_COPIES * points.length * degree,
      settings.memory,
      'or give fewer samples',
    );
  const zero = settings.relative ? largest(values.map((f) => moduli(f).indexOf(0))) : -1;
  if (zero < 0) return;
  throw new InputError(
    'fit/zero-value',
    `A value is 0 at ${formatComplex(points.at(zero))}, where no error is relative. Leave that point out, or remove "relative".`,
    ['relative'],
  );
}

/** Numbers the reports that carry an error, across all the fits of a run. */
export function numbered<T>(task: Task<T>): Task<T> {
  let iterations = 0;
  return relayed(task, (report) => ({
    ...report,
    iterations: report.error === undefined ? iterations : iterations++,
  }));
}

/** The samples are clean. Without a tolerance, the fit is as good as its type allows. */
export function* approximate(
  problem: FitProblem,
  settings: ApproximationSettings,
): Task<Approximation> {
  const { method, reason } = choose(problem, settings);
  checkSamples(problem, settings, method);
  const yardstick = { size: sizeOf(problem.samples) || 1, relative: settings.relative ?? false };
  const found = yield* numbered(refinedFit(problem, method, settings, yardstick));
  const { poles, unseen } = flagged(found, yardstick.size);
  const cloud = 'The points lie along no curve, so the error was measured only at them.';
  return {
    ...found,
    method,
    reason,
    yardstick,
    polesOnDomain: poles,
    miss: explainMiss(found, unseen, settings),
    warnings: [
      ...(found.warnings ?? []),
      ...describePoles(poles),
      ...(problem.formulas && problem.arcs.length === 0 ? [cloud] : []),
    ],
  };
}
