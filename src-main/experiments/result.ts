/** The result of a run, as result.json holds it. The window uses this module too. */
import { formatCount, formatNumber } from '../numerics/format.js';

/** `failed` occurs only in a project's history, for a run whose engine ended unexpectedly. */
export type Status = 'ok' | 'not-converged' | 'cancelled' | 'failed';

export interface ErrorFigure {
  /** Relative to the 2-norm of the result. With several results, the largest of them. */
  readonly size: number;
  /** A `bound` is proved, up to rounding. */
  readonly kind: 'bound' | 'estimate' | 'probabilistic';
  readonly confidence?: number;
  /** Present where the figure is the relative residual of a system, and not the error of its solution. */
  readonly of?: 'residual';
  /** Present where `size` is the error itself: for a density, and for a result that may be 0. */
  readonly isAbsolute?: true;
}

export interface Work {
  readonly products: number;
  readonly solves: number;
  readonly factorizations: number;
}

export interface Result {
  readonly kind: string;
  readonly status: Status;
  readonly method: string;
  /** Why `auto` chose the method. */
  readonly reason?: string;
  /** Why the method stopped. */
  readonly stop: string;
  readonly error: ErrorFigure | null;
  readonly values: Readonly<Record<string, number>>;
  readonly work: Work;
  readonly seconds: { readonly load: number; readonly compute: number };
  readonly warnings: readonly string[];
}

/** So many runs can be compared at once. */
export const MAX_COMPARED = 12;

const HEADINGS: Record<Status, string> = {
  ok: 'Converged',
  'not-converged': 'Not converged',
  cancelled: 'Cancelled',
  failed: 'Failed',
};

export function heading({ status, stop }: Pick<Result, 'status' | 'stop'>): string {
  const hasConverged = stop === 'converged' || stop === 'invariant-subspace';
  return status === 'ok' && !hasConverged ? 'Finished' : HEADINGS[status];
}

function describeError({ size, kind, of, isAbsolute, confidence }: ErrorFigure): string {
  if (of) return `${of} ${formatNumber(size, 2)}`;
  if (size >= 1 && !isAbsolute) return 'no digit can be trusted';
  if (size === 0) return 'exact';
  // Rounding up keeps a bound a bound.
  const figure = formatNumber(size * (kind === 'estimate' ? 1 : 1.05), 2);
  const noun = isAbsolute ? 'absolute error' : 'error';
  if (confidence)
    return `${noun} below ${figure} (${formatNumber(100 * confidence, 9)}% confidence)`;
  return kind === 'bound' ? `${noun} below ${figure} (bound)` : `${noun} about ${figure} (${kind})`;
}

function counted(count: number, noun: string): string[] {
  return count === 0 ? [] : [`${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`];
}

/** "Converged: error below 3e-11 (bound), chebyshev, 55 products, 0.19 s". */
export function summarise(result: Result): string {
  const { error, method, work, seconds } = result;
  const parts = [
    ...(error ? [describeError(error)] : []),
    method,
    ...counted(work.products, 'product'),
    ...counted(work.solves, 'solve'),
    ...counted(work.factorizations, 'factorization'),
    `${formatNumber(Math.max(seconds.compute, 0.001), 2)} s`,
  ];
  return `${heading(result)}: ${parts.join(', ')}`;
}

/** "logDeterminant" becomes "Log determinant". */
export function inWords(name: string): string {
  const words = name.replace(/[A-Z]/g, (capital) => ` ${capital.toLowerCase()}`);
  return words.charAt(0).toUpperCase() + words.slice(1);
}

/** Values of which only the size matters. */
const ROUGH = /error|residual|defect|bound|least|misfit|nyquist|wavelength|lambda|tolerance/i;

export function describeValues({
  values,
}: Pick<Result, 'values'>): [name: string, value: string][] {
  return Object.entries(values).map(([name, value]) => [
    inWords(name),
    Number.isSafeInteger(value)
      ? formatCount(value)
      : formatNumber(value, ROUGH.test(name) ? 3 : 10),
  ]);
}
