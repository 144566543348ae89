import type { z } from 'zod';
import { InputError } from '../numerics/errors.js';
import { action } from './action/kind.js';
import type { actionSchema } from './action/schema.js';
import { isDocument, type Document } from './document.js';
import { unknownChoice } from './fields/issues.js';
import { graphDiffusion } from './graph-diffusion/kind.js';
import type { diffusionSchema } from './graph-diffusion/schema.js';
import type { CheckedExperiment, Kind } from './kind.js';
import { kronecker } from './kronecker/kind.js';
import type { kroneckerSchema } from './kronecker/schema.js';
import { regularize } from './regularize/kind.js';
import type { regularizeSchema } from './regularize/schema.js';
import { solve } from './solve/kind.js';
import type { solveSchema } from './solve/schema.js';

export const KINDS: readonly Kind[] = [action, kronecker, graphDiffusion, regularize, solve];

/** An experiment as its author writes it. */
export type Experiment = z.input<
  | typeof actionSchema
  | typeof kroneckerSchema
  | typeof diffusionSchema
  | typeof regularizeSchema
  | typeof solveSchema
>;

export function kindOf({ kind }: Document): Kind | undefined {
  return KINDS.find(({ name }) => name === kind);
}

/** The experiment, ready to start, or all that is wrong with it. */
export function inspectExperiment(document: unknown): CheckedExperiment | InputError[] {
  if (!isDocument(document)) {
    return [
      new InputError(
        'experiment/not-an-object',
        'An experiment is one JSON object. Write it as { "kind": "action", … }.',
      ),
    ];
  }
  const [name, kind] = [document.kind, kindOf(document)];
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
