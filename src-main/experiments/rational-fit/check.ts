import { InputError } from '../../numerics/errors.js';
import { checkAccuracy } from '../fields/accuracy.js';
import { checkMethodOptions } from '../fields/checks.js';
import { checkFunction } from '../fields/function.js';
import { curveOf } from './data.js';
import { fitSchema, type FitExperiment } from './schema.js';

type Name = keyof FitExperiment;

const SOURCES = ['function', 'values', 'response', 'targets'] as const;
/** Each of these fields means something only beside one of its list. */
const COMPANIONS: [Name, Name[]][] = [
  ['function', ['domain', 'points']],
  ['values', ['points']],
  ['domain', ['function']],
  ['points', ['function', 'values']],
  ['weights', ['points', 'response']],
  ['relative', ['function', 'values', 'response']],
  ['columns', ['response']],
  ['frequencyUnit', ['response']],
  ['targets', ['matrix']],
  ['vector', ['matrix']],
];
const RIVALS: [Name, Name][] = [
  ['domain', 'points'],
  ['type', 'offset'],
];

function checkDomain({ domain }: FitExperiment): void {
  if (!domain) return;
  if ('curve' in domain) {
    curveOf(domain.curve);
    return;
  }
  const intervals = 'intervals' in domain ? domain.intervals : Object.values(domain);
  if (intervals.every(([low, high]) => low < high)) return;
  throw new InputError(
    'experiment/empty-interval',
    'An interval is empty. Give its lower end first.',
    ['domain'],
  );
}

export function checkFit(experiment: FitExperiment): void {
  const has = (name: Name): boolean => experiment[name] !== undefined;
  const sources = SOURCES.filter(has);
  if (sources.length !== 1) {
    const cause =
      sources.length === 0 ? 'There is nothing to fit' : `"${sources[0]}" gives the data already`;
    throw new InputError('fit/data', `${cause}. Give one of: ${SOURCES.join(', ')}.`, [
      sources.at(1) ?? 'function',
    ]);
  }
  for (const [name, others] of COMPANIONS) {
    if (!has(name) || others.some(has)) continue;
    const wanted = others.map((other) => `"${other}"`).join(' or ');
    throw new InputError('fit/companion', `This needs ${wanted}. Give that too, or remove this.`, [
      name,
    ]);
  }
  const clash = RIVALS.find((pair) => pair.every(has));
  if (clash)
    throw new InputError(
      'experiment/unused-field',
      `"${clash[0]}" takes the place of this. Remove one of them.`,
      [clash[1]],
    );
  if (experiment.function !== undefined)
    checkFunction({ ...experiment, function: experiment.function });
  checkDomain(experiment);
  checkMethodOptions(fitSchema.shape, experiment);
  checkAccuracy(experiment);
}
