/** The evidence and the arrays of a run. */
import { formatCount, formatNumber } from '../../numerics/format.js';
import { maximumNorm, reals } from '../../numerics/linalg/entrywise.js';
import { Vector } from '../../numerics/linalg/vector.js';
import { largest } from '../../numerics/rounding.js';
import { timesOf, tracesArray } from '../figures/seismograms.js';
import type { Outcome } from '../kind.js';
import { arrayOf, UNBOUNDED } from '../outcome.js';
import { directCost, modelCost } from './costs.js';
import { receiversOf, type Domain } from './domain.js';
import { accuracyOf, frequencyWith, reasonFor } from './plan.js';
import type { ReductionExperiment } from './schema.js';
import type { Study, Traces } from './study.js';

/** Five-point differences are trusted with so many steps to a wave. */
const ADVISED_POINTS = 10;
/** The grid's resolution is judged at the frequencies of at least this weight. */
const AUDIBLE = 0.1;

/** The largest difference in any trace from that of direct solves, relative to its peak. */
function traceErrorOf({ traces, truths }: Traces): number | undefined {
  const errorOf = (truth: Float64Array, pair: number): number =>
    maximumNorm(new Vector(traces[pair]).minus(new Vector(truth)));
  const peakOf = (truth: Float64Array): number => maximumNorm(new Vector(truth)) || 1;
  return truths && largest(truths.map((truth, pair) => errorOf(truth, pair) / peakOf(truth)));
}

function pointsPerWavelength({ targets }: Study, domain: Domain): number {
  const audible = targets.filter(({ weight }) => weight >= AUDIBLE);
  return frequencyWith(1, domain) / largest(audible.map(({ frequency }) => frequency));
}

function valuesOf(study: Study, domain: Domain): Outcome['values'] {
  const { trial, traces, field, rival } = study;
  const { shifts, columns, rank, loads } = trial.model;
  const [own, direct] = [modelCost(study), directCost(study)];
  const values = {
    shifts: shifts.length,
    columns,
    rank,
    nodes: loads.rows,
    pointsPerWavelength: pointsPerWavelength(study, domain),
    checks: trial.checks.length,
    modelError: trial.error,
    ...(rival && { [`${rival.trial.model.kind}Error`]: rival.trial.error }),
    bandError: traces?.bandError,
    foldingError: traces?.foldingError,
    traceError: traces && traceErrorOf(traces),
    fieldError: field?.error,
    snapshotSolves: study.reduction.ledger.costs.snapshots.solves,
    directSolves: direct.solves,
    timeOverDirect: Number((own.seconds / direct.seconds).toPrecision(2)),
  };
  return Object.fromEntries(
    Object.entries(values).filter((entry): entry is [string, number] => entry[1] !== undefined),
  );
}

function arraysOf(
  experiment: ReductionExperiment,
  study: Study,
  { layout }: Domain,
): Outcome['arrays'] {
  const { trial, truths, rival, anatomy, traces, field } = study;
  const pairs = [receiversOf(experiment).length, experiment.sources.length];
  const nodes =
    'mesh' in layout
      ? layout.mesh.cells.map((count) => count + 1).reverse()
      : [layout.positions.length];
  const stacked = (parts: readonly Vector[], shape: number[]): Outcome['arrays'][string] =>
    arrayOf(Vector.join(parts), [parts.length, ...shape]);
  const recordOf = (all: readonly Float64Array[]): Outcome['arrays'][string] => ({
    ...tracesArray({ name: 'u', timeStep: 1, traces: all }),
    shape: [all[0].length, ...pairs],
  });
  return {
    response: stacked(study.responses, pairs),
    frequencies: arrayOf(reals(study.frequencies)),
    shifts: arrayOf(reals(trial.model.shifts)),
    ...(traces && {
      traces: recordOf(traces.traces),
      times: arrayOf(
        new Vector(
          timesOf({ name: 'u', timeStep: traces.synthesis.timeStep, traces: traces.traces }),
        ),
      ),
    }),
    ...(truths && { directResponse: stacked(truths, pairs) }),
    ...(traces?.truths && { directTraces: recordOf(traces.truths) }),
    ...(rival && { [`${rival.trial.model.kind}Response`]: stacked(rival.responses, pairs) }),
    ...(field && { u: stacked(field.values.eachColumn(), nodes) }),
    ...('positions' in layout && { x: arrayOf(new Vector(layout.positions)) }),
    travelTimes: stacked(
      anatomy.travelTimes.map((times) => new Vector(times)),
      nodes,
    ),
    outgoing: stacked(
      anatomy.snapshots.map(({ outgoing }) => outgoing),
      nodes,
    ),
    incoming: stacked(
      anatomy.snapshots.map(({ incoming }) => incoming),
      nodes,
    ),
    ...(anatomy.singularValues && {
      amplitudeValues: arrayOf(new Vector(anatomy.singularValues.amplitudes)),
      snapshotValues: arrayOf(new Vector(anatomy.singularValues.snapshots)),
    }),
  };
}

function remedyFor(
  { shifts, size, coarsening = 1, cut, rank }: ReductionExperiment,
  { stop }: Study,
): string {
  if (stop === 'converged')
    return 'The comparison found what the checks had missed. Raise "checks".';
  if (shifts !== undefined || size !== undefined) return 'Give more shifts, or leave them out.';
  if (coarsening > 1) return 'Lower the coarsening, or loosen the tolerance.';
  if ((cut ?? rank) !== undefined) return 'Keep more amplitudes, or loosen the tolerance.';
  return stop === 'stagnated'
    ? 'More shifts no longer helped. Loosen the tolerance, or try the other method.'
    : 'No larger model was allowed. Raise "maxSize" or the memory limit, take fewer sources, or loosen the tolerance.';
}

function warningsOf(experiment: ReductionExperiment, study: Study, domain: Domain): string[] {
  const { tolerance, goal = Infinity } = accuracyOf(experiment);
  const { error, model } = study.trial;
  const { bandError = 0, foldingError = 0 } = study.traces ?? {};
  const points = pointsPerWavelength(study, domain);
  const warnings = [
    error > goal &&
      `The tolerance ${formatNumber(goal)} was not reached: the best model, of ${formatCount(model.shifts.length)} shifts, is off by ${formatNumber(error, 2)}. ${remedyFor(experiment, study)}`,
    bandError > tolerance &&
      `The band of the traces changes the wavelet by ${formatNumber(bandError, 2)} of its peak. Take a finer grid, or a wavelet that is smoother or of lower frequency.`,
    foldingError > Math.max(tolerance, Math.min(error, goal), bandError) &&
      `The response is still at ${formatNumber(foldingError, 2)} of its peak at the end of the period, and what comes later is folded into the traces. Raise the "period", open a side, or take a wavelet whose mean is 0.`,
    'mesh' in domain.layout &&
      points < ADVISED_POINTS &&
      `The shortest wave is only ${formatNumber(points, 2)} steps long, where ${ADVISED_POINTS} are advised. The error of the grid itself is no part of the error figure.`,
  ];
  return warnings.filter((warning) => warning !== false);
}

export function outcomeOf(
  experiment: ReductionExperiment,
  study: Study,
  domain: Domain,
): Omit<Outcome, 'figures'> {
  const { goal } = accuracyOf(experiment);
  const { trial, traces } = study;
  const error = Math.max(trial.error, traces?.bandError ?? 0, traces?.foldingError ?? 0);
  const isGood = goal === undefined || error <= goal;
  return {
    status: isGood ? 'ok' : 'not-converged',
    method: trial.model.kind,
    ...(experiment.method === 'auto' && {
      reason: reasonFor(trial.model.kind, trial.model.shifts.length),
    }),
    stop: !isGood && study.stop === 'converged' ? 'verification-failed' : study.stop,
    error: { size: error < UNBOUNDED ? error : UNBOUNDED, kind: 'estimate' },
    values: valuesOf(study, domain),
    work: study.reduction.ledger.work,
    warnings: warningsOf(experiment, study, domain),
    tolerance: goal,
    arrays: arraysOf(experiment, study, domain),
  };
}
