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
    const { method, products, solves, iterations } = progress;
    const counts = { ...(solves && { solves }), ...(iterations !== undefined && { iterations }) };
    this.points.push({ method, products, ...counts, error: progress.error });
    if (this.points.length > MAX_POINTS)
      this.points = this.points.filter((_, index) => index % 2 === 0);
  }
}

export function convergenceFigure(history: readonly Progress[], tolerance?: number): CurvesFigure {
  // Some methods solve, and hardly multiply.
  const bySolves =
    history.length > 0 && history.every(({ products, solves = 0 }) => solves > 2 * products);
  const workOf = ({ products, solves = 0, iterations }: Progress): number =>
    iterations ?? (bySolves ? solves : products);
  const bySteps = history.some(({ iterations }) => iterations !== undefined);
  const unit = bySteps ? 'Steps' : bySolves ? 'Solves' : 'Products with A';
  const methods = [...new Set(history.map(({ method }) => method))];
  const curves: Curve[] = methods.map((name) => ({
    name,
    points: history
      .filter(({ method }) => method === name)
      .map((report) => [
        workOf(report),
        Math.max(LOWEST, Math.min(HIGHEST, report.error ?? HIGHEST)),
      ]),
  }));
  const end = history.map(workOf).at(-1);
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
    x: { label: history.length === 0 ? 'Products or solves' : unit },
    y: { label: methods.join() === 'gmres' ? 'Relative residual' : 'Relative error', log: true },
    curves,
  };
}
