/** Project files come from other people, so the JSON in them is checked as it is read. */
import { z } from 'zod';
import { ATTACHMENT_FORMATS, type Figure } from '../experiments/figures/figure.js';
import type { Machine } from '../experiments/record.js';
import type { Result } from '../experiments/result.js';
import type { Progress } from '../numerics/task.js';
import { damaged, type Connection } from './connection.js';

const [number, text] = [z.number(), z.string()];
const pair = z.tuple([number, number]);
const axis = z.object({ label: text, log: z.boolean().optional() });
const fieldAxis = z.object({ label: text, range: pair, cells: z.int().min(1).max(1024) });

export const resultJson: z.ZodType<Result> = z.object({
  kind: text,
  status: z.enum(['ok', 'not-converged', 'cancelled', 'failed']),
  method: text,
  reason: text.optional(),
  stop: text,
  error: z
    .object({
      size: number,
      kind: z.enum(['bound', 'estimate', 'probabilistic']),
      confidence: number.optional(),
      of: z.literal('residual').optional(),
      isAbsolute: z.literal(true).optional(),
    })
    .nullable(),
  values: z.record(text, number),
  work: z.object({ products: number, solves: number, factorizations: number }),
  seconds: z.object({ load: number, compute: number }),
  warnings: z.array(text),
});

const flag = z.boolean().optional();
const index = z.int().min(0);
const lines = z.array(number).min(1);
const curves = z.array(
  z.object({
    name: text,
    points: z.array(pair),
    dashed: flag,
    marker: z.enum(['dot', 'ring', 'diamond']).optional(),
  }),
);
const frames = z
  .array(z.object({ label: text, values: z.array(number), limit: number.optional() }))
  .min(1);

export const figuresJson: z.ZodType<Figure[]> = z.array(
  z.discriminatedUnion('type', [
    z.object({
      type: z.literal('curves'),
      title: text,
      x: axis,
      y: axis,
      curves,
      frames: z.array(z.object({ label: text, curves })).optional(),
      initial: index.optional(),
      equalAxes: flag,
    }),
    z.object({
      type: z.literal('field'),
      title: text,
      x: fieldAxis,
      y: fieldAxis,
      frames,
      slices: z.int().min(1).optional(),
      initial: index.optional(),
      isMatrix: flag,
      isSparsity: flag,
      toScale: flag,
      isWide: flag,
      isDownward: flag,
      grid: z.array(z.object({ x: lines, y: lines, isShaded: flag })).optional(),
      marks: z
        .array(z.object({ x: number, y: number, marker: z.enum(['dot', 'diamond']) }))
        .optional(),
    }),
    z.object({
      type: z.literal('graph'),
      title: text,
      nodes: z.array(z.object({ name: text, x: number, y: number })),
      edges: z.array(z.tuple([index, index])),
      frames,
      initial: index.optional(),
    }),
    z.object({
      type: z.literal('table'),
      title: text,
      columns: z.array(text),
      rows: z.array(z.array(text)),
      attachments: z
        .array(z.object({ name: text.regex(/^\w+$/), format: z.enum(ATTACHMENT_FORMATS), text }))
        .optional(),
    }),
  ]),
);

export const historyJson: z.ZodType<Progress[]> = z.array(
  z.object({
    method: text,
    products: number,
    solves: number.optional(),
    iterations: number.optional(),
    error: number.optional(),
  }),
);
export const machineJson: z.ZodType<Machine> = z.object({
  system: text,
  processor: text,
  threads: number,
  instructions: text,
});
export const experimentJson = z.record(text, z.unknown());
export const labelsJson = (count: number): z.ZodType<string[]> => z.array(text).length(count);
export const shapeJson = z.array(z.int().min(0));

/** Returns the value as it was stored, so that an export repeats it to the letter. */
export function readStored<T>(
  database: Connection,
  schema: z.ZodType<T>,
  json: string | ArrayBuffer,
): T {
  try {
    const value: unknown = JSON.parse(
      typeof json === 'string' ? json : Buffer.from(json).toString(),
    );
    schema.parse(value);
    return value as T;
  } catch {
    throw damaged(database.name, 'the description of a run cannot be read');
  }
}
