/** What the run needs to know of a line or a rectangle. */
import { InputError } from '../../numerics/errors.js';
import type { Survey } from '../../numerics/waves/reduction/system.js';
import type { Mesh } from '../fields/medium.js';
import type { ReductionExperiment } from './schema.js';

export type Position = readonly number[];

/** The speeds are those of the cells on a line, and of the nodes in the plane. */
export type Layout = { readonly speeds: Float64Array } & (
  { readonly positions: Float64Array } | { readonly mesh: Mesh }
);

export interface Domain {
  readonly layout: Layout;
  /** The longest time in which a wave crosses one step. */
  readonly stepTime: number;
  /** The grid carries no wave that is shorter than so many steps. */
  readonly leastPoints: number;
  /** About the time from one end to the other. */
  readonly crossingTime: number;
  /** The number of shifts to begin with. */
  readonly firstSize: number;
  /** The caller frees its system. */
  survey(memory: number): Survey;
}

export function receiversOf({ sources, receivers = [] }: ReductionExperiment): readonly Position[] {
  return receivers.length > 0 ? receivers : sources;
}

/** For each receiver and source, sources first: whether the two are within half a step. */
export function coincidences(experiment: ReductionExperiment, step: number): boolean[] {
  return receiversOf(experiment).flatMap((receiver) =>
    experiment.sources.map(
      (source) => Math.hypot(...source.map((x, axis) => x - receiver[axis])) < step / 2,
    ),
  );
}

/** The indices of the receivers that are at no source. */
export function loneReceivers(coincide: readonly boolean[], sources: number): number[] {
  return Array.from({ length: coincide.length / sources }, (_, r) => r).filter(
    (r) => !coincide.slice(r * sources, (r + 1) * sources).includes(true),
  );
}

export function silentSource(index: number): InputError {
  return new InputError(
    'reduction/silent-source',
    'This source lies on a wall with u = 0, where it excites nothing. Move it inside.',
    ['sources', index],
  );
}
