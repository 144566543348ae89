import type { NumericArray } from '../io/npy.js';
import type { Progress } from '../numerics/task.js';
import type { Figure } from './figures/figure.js';
import type { Result } from './result.js';

export interface Machine {
  readonly system: string;
  readonly processor: string;
  readonly threads: number;
  readonly instructions: string;
}

/** A run without its arrays: all that a screen or a report shows. */
export interface RunView {
  /** The experiment as it was written. */
  readonly experiment: Readonly<Record<string, unknown>>;
  readonly result: Result;
  readonly history: readonly Progress[];
  readonly figures: readonly Figure[];
  /** In ISO 8601. */
  readonly started: string;
  readonly version: string;
  readonly machine: Machine;
}

export interface RunRecord extends RunView {
  readonly arrays: Readonly<Record<string, NumericArray>>;
}

/** What to call a run: its title, or else its formula or kind. */
export function titleOf({
  title,
  function: formula,
  equation,
  kind,
}: RunView['experiment']): string {
  return (
    [title, formula, equation, kind].find(
      (name): name is string => typeof name === 'string' && name !== '',
    ) ?? 'Run'
  );
}
