export interface Progress {
  readonly method: string;
  /** Products with the matrix so far. */
  readonly products: number;
  readonly solves?: number;
  readonly factorizations?: number;
  /** Of a method that has no matrix to count its work by. */
  readonly iterations?: number;
  /** The present error, relative to the result, if the method has a figure for it yet. */
  readonly error?: number;
  /** The share of the work that is done, if the method can tell. */
  readonly fraction?: number;
}

/** A computation that pauses to report. Whoever drives it decides whether it goes on. */
export type Task<T> = Generator<Progress, T, void>;

/** Runs a task to its end. */
export function complete<T>(task: Task<T>): T {
  for (;;) {
    const step = task.next();
    if (step.done) return step.value;
  }
}

/** The same task with each report rewritten. */
export function* relayed<T>(task: Task<T>, rewrite: (progress: Progress) => Progress): Task<T> {
  try {
    for (;;) {
      const step = task.next();
      if (step.done) return step.value;
      yield rewrite(step.value);
    }
  } finally {
    abandon(task);
  }
}

/** Ends a task where it stands, so that it frees what it holds. */
export function abandon(task: Task<unknown>): void {
  task.return(undefined);
}
