/** Lists of poles or zeros. */
import { Complex } from '../complex.js';

/** So far beyond the points, only rounding tells a root from one at infinity. */
const REMOTE = 1e13;

/** `reach` is the largest modulus of the points. */
export function isRemote(root: Complex, reach: number): boolean {
  return !(root.abs() <= REMOTE * reach);
}

/** The `count` of least modulus, in that order. */
export function nearest(roots: readonly Complex[], count: number): Complex[] {
  return roots.toSorted((a, b) => a.abs() - b.abs()).slice(0, Math.max(0, count));
}

/** The nearest list that is closed under conjugation. The closest matches are made first. */
export function symmetrised(roots: readonly Complex[]): Complex[] {
  const finite = [...roots.keys()].filter((k) => roots[k].isFinite);
  const matches = finite.flatMap((i) =>
    finite
      .filter((j) => j >= i)
      .map((j) => {
        const size = roots[i].abs() + roots[j].abs();
        return { i, j, gap: roots[i].distance(roots[j].conj()) / (size || 1) };
      }),
  );
  const [result, open] = [[...roots], new Set(finite)];
  for (const { i, j } of matches.sort((a, b) => a.gap - b.gap)) {
    if (!open.has(i) || !open.has(j)) continue;
    const mean = roots[i].add(roots[j].conj()).scale(0.5);
    [result[i], result[j]] = i === j ? [new Complex(mean.re), mean] : [mean, mean.conj()];
    open.delete(i);
    open.delete(j);
  }
  return result;
}
