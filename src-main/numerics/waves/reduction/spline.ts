/** Cubic splines from a rectangular grid to one whose step is a whole number of times shorter. */
import { DenseMatrix } from '../../linalg/dense.js';
import { byParts, type Vector } from '../../linalg/vector.js';

/** The second derivatives at three or more knots, one apart. The two pieces at each end are one cubic. */
function curvaturesOf(values: Float64Array): Float64Array {
  const [curvatures, factors] = [0, 1].map(() => new Float64Array(values.length));
  const last = values.length - 1;
  const bendAt = (k: number): number => values[k - 1] - 2 * values[k] + values[k + 1];
  if (last === 2) return curvatures.fill(bendAt(1));
  [curvatures[1], curvatures[last - 1]] = [bendAt(1), bendAt(last - 1)];
  for (let k = 2; k < last - 1; k++) {
    factors[k] = 1 / (4 - factors[k - 1]);
    curvatures[k] = (6 * bendAt(k) - curvatures[k - 1]) * factors[k];
  }
  for (let k = last - 2; k > 1; k--) curvatures[k] -= factors[k] * curvatures[k + 1];
  curvatures[0] = 2 * curvatures[1] - curvatures[2];
  curvatures[last] = 2 * curvatures[last - 1] - curvatures[last - 2];
  return curvatures;
}

function refinedColumns(coarse: DenseMatrix, ratio: number): DenseMatrix {
  const fine = DenseMatrix.zeros((coarse.rows - 1) * ratio + 1, coarse.columns);
  coarse.eachColumn().forEach(({ data: values }, j) => {
    const [curvatures, { data }] = [curvaturesOf(values), fine.column(j)];
    for (let i = 0; i < fine.rows; i++) {
      const k = Math.min(Math.floor(i / ratio), coarse.rows - 2);
      const after = i / ratio - k;
      const before = 1 - after;
      const bend = (1 + before) * curvatures[k] + (1 + after) * curvatures[k + 1];
      data[i] = before * values[k] + after * values[k + 1] - (before * after * bend) / 6;
    }
  });
  return fine;
}

/** The values run along x first, in rows of this width. */
export function splineRefined(values: Vector, width: number, ratio: number): Vector {
  return byParts(values, (part) => {
    const alongX = refinedColumns(new DenseMatrix(width, part), ratio);
    return refinedColumns(alongX.adjoint(), ratio).adjoint().entries;
  });
}
