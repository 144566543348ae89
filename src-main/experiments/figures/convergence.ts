import type { Progress } from '../../numerics/task.js';
import type { Curve, CurvesFigure } from './figure.js';

/** Errors are drawn within this range, so that a wild start does not flatten the rest. */
const [LOWEST, HIGHEST] = [1e-17, 1e3];
const MAX_POINTS = 1000;

/** The reports of a run that carry an error, thinned so that any run can keep them all. */
export class History {
  points: Progress[] = [];
  latest: Progress | undefined;

  add(progress: Progress): void {
    this.latest = progress;
    if (progress.error === undefined || !Number.isFinite(progress.error)) return;
    const { method, products } = progress;
    this.points.push({ method, products, error: progress.error });
    if (this.points.length > MAX_POINTS)
      this.points = this.points.filter((_, index) => index % 2 === 0);
  }
}

export function convergenceFigure(history: readonly Progress[], tolerance?: number): CurvesFigure {
  const methods = [...new Set(history.map(({ method }) => method))];
  const curves: Curve[] = methods.map((name) => ({
    name,
    points: history
      .filter(({ method }) => method === name)
      .map(({ products, error = HIGHEST }) => [
        products,
        Math.max(LOWEST, Math.min(HIGHEST, error)),
      ]),
  }));
  const end = history.at(-1)?.products;
  if (tolerance && end)
    curves.push({
      name: 'tolerance',
      dashed: true,
      points: [
        [0, tolerance],
        [end, tolerance],
      ],
    });
  return {
    type: 'curves',
    title: 'Convergence',
    x: { label: 'Products with A' },
    y: { label: methods.join() === 'gmres' ? 'Relative residual' : 'Relative error', log: true },
    curves,
  };
}
