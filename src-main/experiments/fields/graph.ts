/** A graph: any form of a matrix of weights, with three flags. */
import { z } from 'zod';
import { atField } from '../../numerics/errors.js';
import { Graph } from '../../numerics/graphs/graph.js';
import { largestComponent, strongComponents } from '../../numerics/graphs/traversal.js';
import type { SparseMatrix } from '../../numerics/linalg/sparse.js';
import { field, oneOf, record } from './building.js';
import { GENERATORS, generatorUnion } from './generator-schema.js';
import {
  fileSchema,
  MATRIX_FORMS,
  rowsSchema,
  storedSchema,
  type matrixSchema,
  type MatrixSource,
} from './matrix-schema.js';

const flag = (title: string, description: string): z.ZodDefault<z.ZodBoolean> =>
  field(z.boolean().default(false), { title, description });

const flags = {
  binary: flag('Ignore weights', 'Every arc counts as 1.'),
  undirected: flag('Undirected', 'Every arc runs both ways, with the greater of the two weights.'),
  largestComponent: flag(
    'Largest component',
    'Keep only the largest strongly connected component.',
  ),
};

type Flags = Record<keyof typeof flags, boolean>;
export type GraphSource = MatrixSource & Flags;

/** Every generator is accepted, but the form offers only those that make graphs. */
function withFlags<Form extends z.ZodObject>(form: Form): Form {
  const meta = form.meta() ?? {};
  const isOffered = !('generator' in form.shape) || meta.group === 'Graphs';
  const extended = record({ ...form.shape, ...flags }).meta({
    ...meta,
    samples: isOffered ? meta.samples : [],
  });
  return extended as unknown as Form;
}

export const graphSchema = oneOf(
  [
    ...[storedSchema, fileSchema, rowsSchema].map(withFlags),
    generatorUnion(GENERATORS.map(withFlags) as unknown as typeof GENERATORS),
  ],
  MATRIX_FORMS,
) as unknown as z.ZodType<GraphSource, z.input<typeof matrixSchema> & Partial<Flags>>;

/** The graph as its flags make it, and the rows of the matrix that it keeps. */
export function buildGraph(
  weights: SparseMatrix,
  source: GraphSource,
): { graph: Graph; kept: Uint32Array } {
  const directed = atField(['graph'], () => Graph.fromMatrix(weights, source.binary));
  const whole = source.undirected ? directed.undirected() : directed;
  if (!source.largestComponent)
    return { graph: whole, kept: new Uint32Array(whole.order).map((_, node) => node) };
  const kept = largestComponent(strongComponents(whole));
  return { graph: whole.restricted(kept), kept };
}
