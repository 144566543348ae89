import type { z } from 'zod';
import { InputError } from '../numerics/errors.js';
import { action } from './action/kind.js';
import type { actionSchema } from './action/schema.js';
import { unknownChoice } from './fields/issues.js';
import type { CheckedExperiment, Kind } from './kind.js';

export const KINDS: readonly Kind[] = [action];

/** An experiment as its author writes it. */
export type Experiment = z.input<typeof actionSchema>;

/** The experiment, ready to start, or all that is wrong with it. */
export function inspectExperiment(document: unknown): CheckedExperiment | InputError[] {
  if (typeof document !== 'object' || document === null || Array.isArray(document)) {
    return [
      new InputError(
        'experiment/not-an-object',
        'An experiment is one JSON object. Write it as { "kind": "action", … }.',
      ),
    ];
  }
  const name = 'kind' in document ? document.kind : undefined;
  const kind = KINDS.find((known) => known.name === name);
  if (kind) return kind.inspect(document);
  const advice = unknownChoice(
    name,
    KINDS.map((known) => known.name),
  );
  return [
    new InputError(
      'experiment/unknown-kind',
      name === undefined ? `This field is missing. ${advice}` : advice,
      ['kind'],
    ),
  ];
}

export function checkExperiment(document: unknown): CheckedExperiment {
  const inspected = inspectExperiment(document);
  if (Array.isArray(inspected)) throw inspected[0];
  return inspected;
}
