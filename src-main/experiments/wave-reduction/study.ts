/** A whole run: the model, its traces, and what it is compared with. */
import type { DenseMatrix } from '../../numerics/linalg/dense.js';
import { product } from '../../numerics/linalg/entrywise.js';
import type { Vector } from '../../numerics/linalg/vector.js';
import type { Task } from '../../numerics/task.js';
import type { Model, ModelKind } from '../../numerics/waves/reduction/models.js';
import type { Fit, Reduction } from '../../numerics/waves/reduction/reduction.js';
import type { Target } from '../../numerics/waves/reduction/referee.js';
import type { Synthesis } from '../../numerics/waves/reduction/synthesis.js';
import type { Amplitudes } from '../../numerics/waves/reduction/system.js';
import { distinct, type Trial } from '../../numerics/waves/reduction/trial.js';
import { accuracyOf } from './plan.js';
import { DEFAULT_CHECKS, type ReductionExperiment } from './schema.js';

/** A longer period is tried again only if the last one took this factor off the echoes. */
const DECAY = 2;
/** The comparison also builds models from every so-manieth shift. */
const THINNINGS = [4, 2];

export interface Traces {
  readonly synthesis: Synthesis;
  /** For each receiver and source, sources first. */
  readonly traces: readonly Float64Array[];
  readonly foldingError: number;
  readonly bandError: number;
  /** From direct solves. */
  readonly truths?: readonly Float64Array[];
}

/** The snapshots at the top shift, for each source and on the fine grid. */
export interface Anatomy {
  readonly shift: number;
  readonly travelTimes: readonly Float64Array[];
  readonly snapshots: readonly (Amplitudes & { readonly field: Vector })[];
  readonly singularValues?: Readonly<Record<'amplitudes' | 'snapshots', Float64Array>>;
}

interface Fitted extends Fit {
  /** The user's and those of the traces. */
  readonly targets: readonly Target[];
  readonly traces?: Traces;
}

export interface Study extends Fitted {
  readonly reduction: Reduction;
  /** Of the response. */
  readonly frequencies: readonly number[];
  readonly responses: readonly Vector[];
  readonly truths?: readonly Vector[];
  readonly rival?: { readonly trial: Trial; readonly responses: readonly Vector[] };
  readonly anatomy: Anatomy;
  readonly field?: { readonly values: DenseMatrix; readonly error: number };
}

function frequenciesOf(targets: readonly Target[]): number[] {
  return targets.map(({ frequency }) => frequency);
}

function* fitted(
  experiment: ReductionExperiment,
  reduction: Reduction,
  syntheses: readonly (() => Synthesis)[],
): Task<Fitted> {
  const own = (experiment.frequencies ?? []).map((frequency) => ({ frequency, weight: 1 }));
  let last: Fitted | undefined;
  for (const make of syntheses) {
    const synthesis = make();
    const targets = distinct([...own, ...synthesis.targets]);
    const fit = yield* reduction.fit(targets);
    const responses = yield* fit.trial.responsesAt(frequenciesOf(synthesis.targets));
    const { traces, remainder } = synthesis.traces(responses);
    const bandError = synthesis.bandError();
    const before = last?.traces?.foldingError ?? Infinity;
    last = { ...fit, targets, traces: { synthesis, traces, foldingError: remainder, bandError } };
    // The errors of the model and of the band fill the period too, however long it is.
    const noise = Math.max(accuracyOf(experiment).tolerance, fit.trial.error, bandError);
    if (remainder <= noise || DECAY * remainder > before) break;
  }
  return last ?? { ...(yield* reduction.fit(distinct(own))), targets: distinct(own) };
}

function* anatomyOf({ models }: Reduction, { kind, shifts, loads }: Model): Task<Anatomy> {
  const shift = shifts[shifts.length - 1];
  const splitting = yield* models.splitting();
  const snapshots = (yield* models.snapshotsAt(shift))
    .slice(0, loads.columns)
    .map((own, source) => {
      const [outgoing, incoming] = [own.outgoing, own.incoming].map(
        (amplitude) => splitting.coarse?.refined(amplitude) ?? amplitude,
      );
      const phase = splitting.phase(source, shift);
      const field = product(phase, outgoing).plus(product(phase.conjugate(), incoming));
      return { outgoing, incoming, field };
    });
  return {
    shift,
    travelTimes: splitting.travelTimes.slice(0, loads.columns),
    snapshots,
    singularValues: kind === 'phase' ? yield* models.singularValues(shifts) : undefined,
  };
}

function* truthsAt({ referee }: Reduction, frequencies: readonly number[]): Task<Vector[]> {
  const truths: Vector[] = [];
  for (const frequency of frequencies) truths.push(yield* referee.responseAt(frequency));
  return truths;
}

/** Both sorts of model from fewer of the shifts, and the other sort from all of them. */
function* rivalOf(
  reduction: Reduction,
  { trial: { model }, targets }: Fitted,
): Task<Trial | undefined> {
  const kinds: ModelKind[] = ['phase', 'plain'];
  for (const gap of THINNINGS.filter((gap) => gap <= model.shifts.length)) {
    const shifts = model.shifts.filter((_, j) => (model.shifts.length - 1 - j) % gap === 0);
    for (const kind of kinds) {
      const isKnown = reduction.attempts.some(
        (known) => known.kind === kind && known.shifts === shifts.length,
      );
      if (isKnown || !reduction.hasRoomFor(kind, shifts.length)) continue;
      const trial = yield* reduction.trialOf(kind, shifts);
      yield* trial.check(reduction.referee.probes(targets, shifts, DEFAULT_CHECKS));
      reduction.record(trial);
    }
  }
  const other = model.kind === 'phase' ? 'plain' : 'phase';
  if (!reduction.hasRoomFor(other, model.shifts.length)) return undefined;
  const rival = yield* reduction.trialOf(other, model.shifts);
  yield* rival.check(targets);
  reduction.record(rival);
  return rival;
}

function* compared(
  reduction: Reduction,
  found: Fitted,
  frequencies: readonly number[],
): Task<Pick<Study, 'truths' | 'rival' | 'traces'>> {
  const { traces } = found;
  const trial = yield* rivalOf(reduction, found);
  const spectra = traces && (yield* truthsAt(reduction, frequenciesOf(traces.synthesis.targets)));
  return {
    truths: yield* truthsAt(reduction, frequencies),
    rival: trial && { trial, responses: yield* trial.responsesAt(frequencies) },
    traces: traces && spectra && { ...traces, truths: traces.synthesis.traces(spectra).traces },
  };
}

function* fieldAt(
  { referee, ledger }: Reduction,
  model: Model,
  frequency: number,
): Task<Study['field']> {
  const { entries: truth } = yield* referee.fieldsAt(frequency);
  const values = ledger.charge('extras', () => model.fieldsAt(frequency));
  return { values, error: values.entries.minus(truth).norm() / truth.norm() };
}

export function* study(
  experiment: ReductionExperiment,
  reduction: Reduction,
  syntheses: readonly (() => Synthesis)[],
): Task<Study> {
  const { compare, fieldFrequency } = experiment;
  const found = yield* fitted(experiment, reduction, syntheses);
  const { trial, targets } = found;
  const frequencies = experiment.frequencies ?? frequenciesOf(targets);
  reduction.ledger.isExtra = true;
  if (compare) yield* trial.check(targets);
  reduction.record(trial);
  return {
    ...found,
    reduction,
    frequencies,
    responses: yield* trial.responsesAt(frequencies),
    anatomy: yield* anatomyOf(reduction, trial.model),
    field:
      fieldFrequency === undefined
        ? undefined
        : yield* fieldAt(reduction, trial.model, fieldFrequency),
    ...(compare && (yield* compared(reduction, found, frequencies))),
  };
}
