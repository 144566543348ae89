/** The fields of the kinds that probe a matrix or sample it at random. */
import { z } from 'zod';
import { InputError } from '../../numerics/errors.js';
import type { DistanceRule, TraceSettings } from '../../numerics/traces/problem.js';
import { goalOf } from './accuracy.js';
import { field, isUsedBy, oneOf, onlyFor, realNumber, wholeNumber } from './building.js';

const DEFAULT_CONFIDENCE = 0.99;
const DEFAULT_SEED = 1;
const PROBING = ['probing', 'stochastic-probing', 'stochastic'];

export function distanceField(
  methods: readonly string[],
  rules: readonly [DistanceRule, ...DistanceRule[]],
  description: string,
): z.ZodOptional<z.ZodType<number | DistanceRule, number | string>> {
  return field(
    oneOf(
      [z.enum(rules), wholeNumber(0, 1e6)],
      `a whole number, or one of: ${rules.join(', ')}`,
    ).optional(),
    {
      title: 'Distance',
      description: `Nodes within this many links get different colours. ${description}`,
      widget: 'number',
      advanced: true,
      methods: methods.filter((method) => PROBING.includes(method)),
      placeholder: 'checked',
    },
  );
}

/** `methods` are those of the kind, so that an error names no others. */
export function samplingFields(methods: readonly string[]): typeof SAMPLING {
  const among = <T extends z.ZodType>(schema: T): T =>
    onlyFor(
      methods.filter((method) => isUsedBy(schema, method)),
      schema,
    );
  return {
    colouring: among(SAMPLING.colouring),
    confidence: among(SAMPLING.confidence),
    seed: among(SAMPLING.seed),
  };
}

const SAMPLING = {
  colouring: field(z.enum(['greedy', 'banded', 'grid']).optional(), {
    title: 'Colouring',
    description:
      'Greedy suits any pattern, banded a narrow band, and grid a plane grid with four neighbours.',
    advanced: true,
    methods: ['auto', ...PROBING],
    placeholder: 'grid if it fits, or greedy',
  }),
  confidence: field(realNumber(z.number().min(0.5).max(0.999999)).optional(), {
    title: 'Confidence',
    description: 'The chance that a random estimate lies within its error.',
    widget: 'number',
    advanced: true,
    methods: ['auto', 'stochastic-probing', 'stochastic', 'hutch++'],
    placeholder: String(DEFAULT_CONFIDENCE),
  }),
  seed: field(wholeNumber(0, Number.MAX_SAFE_INTEGER).optional(), {
    title: 'Seed',
    description: 'The same seed gives the same random numbers.',
    widget: 'number',
    advanced: true,
    methods: ['auto', ...PROBING, 'hutch++'],
    placeholder: String(DEFAULT_SEED),
  }),
};

interface Sampled extends Partial<TraceSettings> {
  readonly method: string;
  readonly absoluteTolerance: number;
  readonly maxProducts: number;
}

export function checkDistance({ method, distance }: Sampled): void {
  if (method === 'probing' || typeof distance !== 'string' || distance === 'checked') return;
  throw new InputError(
    'experiment/invalid-field',
    `Only the method probing takes the rule ${distance}. Give a number, or leave it out.`,
    ['distance'],
  );
}

/** With a fixed distance and no tolerance, probing has no `goal` and only reports its error. */
export function samplingSettings(
  experiment: Sampled,
  standard: number,
  surroundings: Pick<TraceSettings, 'memory' | 'gridSize'>,
): TraceSettings & { goal?: number } {
  const {
    method,
    distance,
    colouring,
    absoluteTolerance,
    maxProducts,
    confidence = DEFAULT_CONFIDENCE,
    seed = DEFAULT_SEED,
  } = experiment;
  const degree = method === 'probing' && typeof distance === 'number' ? distance : undefined;
  const goal = goalOf({ tolerance: experiment.tolerance, degree }, standard);
  return {
    ...goal,
    ...surroundings,
    distance,
    colouring,
    absoluteTolerance,
    maxProducts,
    confidence,
    seed,
  };
}
