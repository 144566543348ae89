/** The field `sweep`, which turns one experiment into one for each combination of some values. */
import { z } from 'zod';
import { InputError } from '../numerics/errors.js';
import { formatCount } from '../numerics/format.js';
import { formatValue, withField, withPath, type Document } from './document.js';
import { oneOf, realNumber, record, wholeNumber } from './fields/building.js';
import { plainWords, toInputErrors } from './fields/issues.js';
import { inspectExperiment, kindOf } from './registry.js';
import { describeSetting } from './sweep-view.js';

const MAX_POINTS = 10_000;
/** A range is rounded to so many digits, so that 0.1 + 0.2 is 0.3 and 10^3 is whole. */
const DIGITS = 12;

const range = record({
  from: realNumber(),
  to: realNumber(),
  count: wholeNumber(2, MAX_POINTS),
  scale: z.enum(['linear', 'log']).default('linear'),
}).refine(({ from, to, scale }) => scale === 'linear' || from * to > 0, {
  error: 'A logarithmic range cannot reach 0. Give two ends of the same sign.',
});

const sweepSchema = z.record(
  z.string(),
  oneOf(
    [z.array(z.unknown()).min(1), range],
    'a list of values, or {"from", "to", "count", "scale"}',
  ),
);

export type Sweep = z.input<typeof sweepSchema>;

export function sweepJsonSchema(): object {
  return z.toJSONSchema(sweepSchema, { io: 'input' });
}

export interface Variant {
  /** The value of each swept field. */
  readonly setting: Document;
  readonly experiment: Document;
}

function valuesOf(source: z.output<typeof sweepSchema>[string]): unknown[] {
  if (Array.isArray(source)) return source;
  const { from, to, count, scale } = source;
  return Array.from({ length: count }, (_, k) => {
    const share = k / (count - 1);
    const value =
      scale === 'log'
        ? from * (to / from) ** share
        : (from * (count - 1 - k) + to * k) / (count - 1);
    const isZero = scale === 'linear' && Math.abs(value) < 10 ** -DIGITS * Math.abs(to - from);
    return isZero ? 0 : Number(value.toPrecision(DIGITS));
  });
}

/** The last field varies fastest. */
function settingsOf(sweep: unknown): Document[] {
  const parsed = sweepSchema.safeParse(sweep, { error: plainWords });
  if (!parsed.success) throw toInputErrors(parsed.error.issues, sweep, ['sweep'])[0];
  const axes = Object.entries(parsed.data).map(
    ([path, source]) => [path, valuesOf(source)] as const,
  );
  const count = axes.reduce((product, [, values]) => product * values.length, 1);
  if (axes.length === 0 || axes.some(([path]) => /^(kind|sweep)\b|^$/.test(path)))
    throw new InputError(
      'sweep/fields',
      'Name the fields to sweep, such as "tolerance" or "parameters.t". The kind cannot be one.',
      ['sweep'],
    );
  if (count > MAX_POINTS)
    throw new InputError(
      'sweep/too-large',
      `The sweep has ${formatCount(count)} points, and the limit is ${formatCount(MAX_POINTS)}. Use fewer values.`,
      ['sweep'],
    );
  return axes.reduce<Document[]>(
    (settings, [path, values]) =>
      settings.flatMap((setting) => values.map((value) => ({ ...setting, [path]: value }))),
    [{}],
  );
}

function variantOf(document: Document, setting: Document): Variant {
  let experiment = withField(document, 'sweep', undefined);
  for (const [path, value] of Object.entries(setting))
    experiment = withPath(experiment, path.split('.'), value ?? undefined);
  // An option of one method must not keep the others from running.
  const unused =
    'method' in setting
      ? (kindOf(experiment)?.fieldsUnusedBy(formatValue(setting.method)) ?? [])
      : [];
  return {
    setting,
    experiment: unused.reduce((rest, name) => withField(rest, name, undefined), experiment),
  };
}

/** The experiments of a sweep, of which the first `checked` have passed their checks. */
export function expandSweep(document: Document, checked = Infinity): Variant[] {
  const variants = settingsOf(document.sweep).map((setting) => variantOf(document, setting));
  for (const { setting, experiment } of variants.slice(0, checked)) {
    const inspected = inspectExperiment(experiment);
    if (!Array.isArray(inspected)) continue;
    const [{ code, message, field }] = inspected;
    const path = Object.keys(setting).find(
      (swept) => `${field.join('.')}.`.startsWith(`${swept}.`) || field.length === 0,
    );
    throw new InputError(
      code,
      `With ${describeSetting(setting)}: ${message}`,
      path === undefined ? field : ['sweep', path],
    );
  }
  return variants;
}

/** All that is wrong with an experiment, swept or not, and quickly enough for every keystroke. */
export function findIssues(document: Document): InputError[] {
  const QUICK_POINTS = 100;
  if (document.sweep === undefined) {
    const inspected = inspectExperiment(document);
    return Array.isArray(inspected) ? inspected : [];
  }
  try {
    expandSweep(document, QUICK_POINTS);
    return [];
  } catch (error) {
    if (error instanceof InputError) return [error];
    throw error;
  }
}
