/** The time loop of a scalar wave, from rest. */
import type { Task } from '../../task.js';
import {
  compressed,
  readingTaps,
  sourceTaps,
  weighted,
  type Place,
  type Scheme,
} from './scheme.js';

/** One call of the kernel updates about so many values, and takes no more than so many steps. */
const BATCH = { values: 2 ** 25, steps: 2 ** 12 };

export interface Shot {
  readonly sources: readonly { readonly place: Place; readonly amplitude: number }[];
  readonly receivers: readonly Place[];
  /** The wavelet at the start of each step. */
  readonly signal: Float64Array;
}

/** Is shown the field after these numbers of steps. The array is the solver's own. */
export interface Observer {
  readonly steps: ReadonlySet<number>;
  see(field: Float64Array, step: number): void;
}

/** Returns the traces, each from time 0 to the end of the last step. */
export function* leapfrog(
  scheme: Scheme,
  { sources, receivers, signal }: Shot,
  observers: readonly Observer[],
): Task<Float64Array[]> {
  const forcing = sources.flatMap(({ place, amplitude }) =>
    weighted(sourceTaps(scheme, place), amplitude),
  );
  const couplings = {
    source: compressed([forcing]),
    receivers: compressed(receivers.map((place) => readingTaps(scheme, place))),
    fluxes: compressed(scheme.joint?.fluxes ?? []),
    gains: compressed(scheme.joint?.gains ?? []),
  };
  const traces = receivers.map(() => new Float64Array(signal.length + 1));
  const batch = Math.min(BATCH.steps, Math.ceil(BATCH.values / scheme.length));
  const stops = [...new Set([signal.length, ...observers.flatMap(({ steps }) => [...steps])])];
  let [current, previous] = [new Float64Array(scheme.length), new Float64Array(scheme.length)];
  let done = 0;
  for (const stop of stops.sort((a, b) => a - b)) {
    while (done < stop) {
      const count = Math.min(batch, stop - done);
      const readings = scheme.advance(
        couplings,
        signal.subarray(done, done + count),
        current,
        previous,
      );
      for (let k = 0; k < readings.length; k++)
        traces[k % traces.length][done + 1 + Math.floor(k / traces.length)] = readings[k];
      if (count % 2 === 1) [current, previous] = [previous, current];
      done += count;
      yield { method: 'leapfrog', products: done, fraction: done / signal.length };
    }
    for (const observer of observers) if (observer.steps.has(stop)) observer.see(current, stop);
  }
  return traces;
}
