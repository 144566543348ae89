import { InputError } from '../../numerics/errors.js';
import { checkBudget } from '../../numerics/krylov/problem.js';
import { Owner } from '../../numerics/linalg/owner.js';
import type { Task } from '../../numerics/task.js';
import { Reduction } from '../../numerics/waves/reduction/reduction.js';
import { checkAccuracy } from '../fields/accuracy.js';
import { checkMethodOptions } from '../fields/checks.js';
import { checkWavelet, loadWavelet } from '../fields/wavelet.js';
import type { Inputs } from '../inputs.js';
import { defineKind, type Limits, type Outcome } from '../kind.js';
import { receiversOf, type Domain } from './domain.js';
import { figuresOf } from './figures.js';
import { checkLine, loadLine } from './line.js';
import { outcomeOf } from './outcome.js';
import { checkResolved, highestNamed, planOf } from './plan.js';
import { checkPlane, loadPlane } from './plane.js';
import { reachOf, synthesesOf, type Signal } from './recording.js';
import { reductionSchema, type ReductionExperiment } from './schema.js';
import { study } from './study.js';

type Name = keyof ReductionExperiment;

const PLANE_FIELDS: readonly Name[] = [
  'extent',
  'step',
  'speed',
  'layers',
  'speedTable',
  'bottom',
  'top',
  'coarsening',
  'absorption',
];
/** The second field of a pair has no effect beside the first. */
const RIVALS: readonly (readonly [Name, Name])[] = [
  ...PLANE_FIELDS.map((name) => ['medium', name] as const),
  ['extent', 'cells'],
  ['shifts', 'size'],
  ['shifts', 'shiftBand'],
  ['shifts', 'maxSize'],
  ['size', 'maxSize'],
  ['rank', 'cut'],
];
/** The first field of a pair needs the second. */
const PARTNERS: readonly (readonly [Name, Name])[] = [
  ['wavelet', 'duration'],
  ['duration', 'wavelet'],
  ['period', 'wavelet'],
  ['dispersionCorrection', 'coarsening'],
];
/** For each frequency, source and receiver: the responses of the models, the truth and the arrays. */
const BYTES_PER_VALUE = 100;

function checkCombinations(experiment: ReductionExperiment): void {
  const has = (name: Name): boolean => experiment[name] !== undefined;
  for (const [first, second] of RIVALS.filter((pair) => pair.every(has)))
    throw new InputError(
      'experiment/unused-field',
      `"${second}" does not go with "${first}". Remove one of the two.`,
      [second],
    );
  for (const [first, second] of PARTNERS.filter(([given, needed]) => has(given) && !has(needed)))
    throw new InputError(
      'experiment/missing-field',
      `"${first}" needs "${second}". Give both, or neither.`,
      [second],
    );
}

function checkFrequencies(experiment: ReductionExperiment): void {
  const { frequencies, wavelet, shiftBand } = experiment;
  if (frequencies === undefined && !wavelet)
    throw new InputError(
      'reduction/no-frequencies',
      'Nothing is asked for. Give "frequencies", or a "wavelet" for time traces.',
      ['frequencies'],
    );
  for (const name of ['frequencies', 'shifts'] as const) {
    if ((experiment[name] ?? []).every((frequency) => frequency > 0)) continue;
    throw new InputError(
      'reduction/zero-frequency',
      'A frequency here is not positive, and at ω = 0 the problem has no solution. Give positive ones.',
      [name],
    );
  }
  if (shiftBand && shiftBand[0] >= shiftBand[1])
    throw new InputError(
      'experiment/empty-interval',
      'The band is empty. Give its lower end first.',
      ['shiftBand'],
    );
}

function checkStations(experiment: ReductionExperiment): void {
  if (experiment.sources.length === 0)
    throw new InputError('reduction/no-source', 'Nothing excites a wave. Add a source.', [
      'sources',
    ]);
  const dimension = experiment.medium ? 1 : 2;
  for (const name of ['sources', 'receivers'] as const) {
    const wrong = experiment[name]?.findIndex(({ length }) => length !== dimension) ?? -1;
    if (wrong < 0) continue;
    throw new InputError(
      'reduction/position',
      dimension === 1
        ? 'A position in 1D is one number. Give each on a line of its own.'
        : 'A position in 2D is two numbers. Give its x and y, or a "medium" for a problem in 1D.',
      [name, wrong],
    );
  }
}

function check(experiment: ReductionExperiment): void {
  checkMethodOptions(reductionSchema.shape, experiment);
  checkCombinations(experiment);
  checkAccuracy(experiment);
  checkFrequencies(experiment);
  checkStations(experiment);
  if (experiment.wavelet) checkWavelet(experiment.wavelet);
  if (experiment.medium) checkLine(experiment, experiment.medium);
  else checkPlane(experiment);
}

function* compute(
  experiment: ReductionExperiment,
  domainFor: (top: number) => Domain,
  signal: Signal | undefined,
  memory: number,
): Task<Outcome> {
  const highest = Math.max(
    highestNamed(experiment),
    signal ? reachOf(signal, experiment).essential : 0,
  );
  const domain = domainFor(highest);
  checkResolved(experiment, domain, highest);
  const syntheses = signal ? synthesesOf(signal, experiment, domain, memory) : [];
  const ofTraces =
    syntheses
      .at(0)?.()
      .targets.map(({ frequency }) => frequency) ?? [];
  const plan = planOf(experiment, domain, [...(experiment.frequencies ?? []), ...ofTraces], memory);
  const owner = new Owner();
  try {
    const survey = domain.survey(memory);
    owner.hold(survey.system);
    const found = yield* study(experiment, owner.hold(new Reduction(survey, plan)), syntheses);
    return {
      ...outcomeOf(experiment, found, domain),
      figures: () => figuresOf(experiment, found, domain),
    };
  } finally {
    owner.free();
  }
}

function start(experiment: ReductionExperiment, inputs: Inputs, { memory }: Limits): Task<Outcome> {
  const { medium, wavelet, duration, frequencies = [], sources, method } = experiment;
  const values = frequencies.length * receiversOf(experiment).length * sources.length;
  checkBudget(method, BYTES_PER_VALUE * values, memory, 'or take fewer frequencies or receivers');
  const domainFor = medium
    ? loadLine(experiment, medium, inputs, memory)
    : loadPlane(experiment, inputs, memory);
  const signal =
    wavelet && duration !== undefined
      ? { ...loadWavelet(wavelet, inputs, duration), duration }
      : undefined;
  return compute(experiment, domainFor, signal, memory);
}

export const waveReduction = defineKind({
  name: 'wave-reduction',
  title: 'Reduced wave model',
  description: 'Responses over a band, and time traces, from a few Helmholtz solves in 1D or 2D.',
  schema: reductionSchema,
  check,
  start,
});
