import type { z } from 'zod';
import { InputError } from '../numerics/errors.js';
import { action } from './action/kind.js';
import type { actionSchema } from './action/schema.js';
import { conformalMap } from './conformal-map/kind.js';
import type { conformalMapSchema } from './conformal-map/schema.js';
import { density } from './density/kind.js';
import type { densitySchema } from './density/schema.js';
import { diagonal } from './diagonal/kind.js';
import type { diagonalSchema } from './diagonal/schema.js';
import { isDocument, type Document } from './document.js';
import { elasticWave } from './elastic-wave/kind.js';
import type { elasticSchema } from './elastic-wave/schema.js';
import { entropy } from './entropy/kind.js';
import type { entropySchema } from './entropy/schema.js';
import { evolve } from './evolve/kind.js';
import type { evolveSchema } from './evolve/schema.js';
import { faberSeries } from './faber-series/kind.js';
import type { faberSeriesSchema } from './faber-series/schema.js';
import { unknownChoice } from './fields/issues.js';
import { graphDiffusion } from './graph-diffusion/kind.js';
import type { diffusionSchema } from './graph-diffusion/schema.js';
import { helmholtz } from './helmholtz/kind.js';
import type { helmholtzSchema } from './helmholtz/schema.js';
import type { CheckedExperiment, Kind } from './kind.js';
import { kronecker } from './kronecker/kind.js';
import type { kroneckerSchema } from './kronecker/schema.js';
import { ode } from './ode/kind.js';
import type { odeSchema } from './ode/schema.js';
import { periodic } from './periodic/kind.js';
import type { periodicSchema } from './periodic/schema.js';
import { optimalGrid } from './optimal-grid/kind.js';
import type { gridSchema } from './optimal-grid/schema.js';
import { rationalFit } from './rational-fit/kind.js';
import type { fitSchema } from './rational-fit/schema.js';
import { regularize } from './regularize/kind.js';
import type { regularizeSchema } from './regularize/schema.js';
import { scalarWave } from './scalar-wave/kind.js';
import type { scalarWaveSchema } from './scalar-wave/schema.js';
import { solve } from './solve/kind.js';
import type { solveSchema } from './solve/schema.js';
import { trace } from './trace/kind.js';
import type { traceSchema } from './trace/schema.js';
import { waveReduction } from './wave-reduction/kind.js';
import type { reductionSchema } from './wave-reduction/schema.js';

export const KINDS: readonly Kind[] = [
  action,
  kronecker,
  graphDiffusion,
  regularize,
  solve,
  trace,
  entropy,
  diagonal,
  density,
  evolve,
  periodic,
  ode,
  conformalMap,
  faberSeries,
  rationalFit,
  optimalGrid,
  helmholtz,
  scalarWave,
  waveReduction,
  elasticWave,
];

/** An experiment as its author writes it. */
export type Experiment = z.input<
  | typeof actionSchema
  | typeof kroneckerSchema
  | typeof diffusionSchema
  | typeof regularizeSchema
  | typeof solveSchema
  | typeof traceSchema
  | typeof entropySchema
  | typeof diagonalSchema
  | typeof densitySchema
  | typeof evolveSchema
  | typeof periodicSchema
  | typeof odeSchema
  | typeof conformalMapSchema
  | typeof faberSeriesSchema
  | typeof fitSchema
  | typeof gridSchema
  | typeof helmholtzSchema
  | typeof scalarWaveSchema
  | typeof reductionSchema
  | typeof elasticSchema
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
