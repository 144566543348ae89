import type { LowRank } from '../../numerics/kronecker/solve.js';
import { DenseMatrix } from '../../numerics/linalg/dense.js';
import type { Curve, FieldAxis, Figure } from '../figures/figure.js';
import { spaceFigures } from '../figures/poles.js';
import { shown, spread } from '../figures/vectors.js';

const CELLS = 160;
const MAX_SHOWN = 8;

function sampledRows(factor: DenseMatrix): DenseMatrix {
  const rows = spread(factor.rows, CELLS);
  return DenseMatrix.build(rows.length, factor.columns, (i, j) => factor.at(rows[i], j));
}

function heatMap({ factors }: LowRank, labels?: readonly string[]): Figure {
  const isComplex = factors.some(({ left, right }) => left.complex || right.complex);
  const frames = spread(factors.length, MAX_SHOWN).map((j) => {
    // The columns of Xᴴ are the rows of the picture.
    const { entries } = sampledRows(factors[j].right).multiply(
      sampledRows(factors[j].left).adjoint(),
    );
    return {
      label: labels?.[j] ?? '',
      values: entries.toArray().map((z) => shown(isComplex ? z.abs() : z.re)),
    };
  });
  const axis = (label: string, { rows }: DenseMatrix): FieldAxis => ({
    label,
    range: [0.5, rows + 0.5],
    cells: Math.min(rows, CELLS),
  });
  const [{ left, right }] = factors;
  return {
    type: 'field',
    title: `Result ${isComplex ? '|X|' : 'X'}`,
    x: axis('Column', right),
    y: axis('Row', left),
    frames,
    isMatrix: true,
  };
}

function singularValues({ values, decayBounds }: LowRank, labels?: readonly string[]): Figure {
  const curves = spread(values.length, MAX_SHOWN).map((j): Curve => ({
    name: labels?.[j] ?? 'Singular values',
    points: Array.from(values[j].data, (value, k) => [k + 1, shown(value)] as const).filter(
      ([, value]) => value > 0,
    ),
  }));
  const points = decayBounds.filter(([, bound]) => bound > 0);
  return {
    type: 'curves',
    title: 'Singular values of X',
    x: { label: 'Number' },
    y: { label: 'Singular value', log: true },
    curves: [
      ...curves,
      ...(points.length > 1 && !labels ? [{ name: 'A priori bound', dashed: true, points }] : []),
    ],
  };
}

export function kroneckerFigures(lowRank: LowRank, labels?: readonly string[]): Figure[] {
  return [
    heatMap(lowRank, labels),
    singularValues(lowRank, labels),
    ...spaceFigures(lowRank.space),
  ];
}
