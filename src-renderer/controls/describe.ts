import type { MatrixEntry, Progress } from '../../src-main/desktop/api.js';
import { formatCount } from '../../src-main/numerics/format.js';

export function describeMatrix({ rows, columns, complex }: MatrixEntry): string {
  return `${formatCount(rows)} × ${formatCount(columns)}${complex ? ', complex' : ''}`;
}

export function describeTime(time: string): string {
  return new Date(time).toLocaleString(undefined, {
    month: 'short',
    day: 'numeric',
    hour: 'numeric',
    minute: '2-digit',
  });
}

export function describeProgress(latest: Progress | undefined): string {
  if (!latest) return 'Loading the inputs…';
  const solves = latest.solves ? `, ${formatCount(latest.solves)} solves` : '';
  return `Running: ${latest.method}, ${formatCount(latest.products)} products${solves}`;
}
