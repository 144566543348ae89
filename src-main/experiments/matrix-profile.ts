/** What the window shows of a matrix. */
import { Complex } from '../numerics/complex.js';
import { formatCount, formatNumber } from '../numerics/format.js';
import { formatShape } from '../numerics/linalg/shapes.js';
import type { SparseMatrix } from '../numerics/linalg/sparse.js';
import { EPSILON, largest, smallest } from '../numerics/rounding.js';
import { enclose, type Enclosure } from '../numerics/spectral/enclosure.js';
import { surveyGeneral, surveyHermitian } from '../numerics/spectral/survey.js';
import type { FieldAxis, FieldFigure, Figure } from './figures/figure.js';
import { planeCurve, planeFigure } from './figures/poles.js';
import { shown, vectorFigures } from './figures/vectors.js';

export interface MatrixGlance {
  readonly size: string;
  readonly entries: string;
  readonly symmetry: string;
  readonly sparsity: FieldFigure;
}

export interface MatrixProfile {
  readonly facts: readonly (readonly [name: string, value: string])[];
  readonly figures: readonly Figure[];
}

const [GLANCE_CELLS, PROFILE_CELLS] = [48, 160];

function sparsityOf(matrix: SparseMatrix, cells: number): FieldFigure {
  const axis = (label: string, count: number): FieldAxis => ({
    label,
    range: [0.5, count + 0.5],
    cells: Math.min(count, cells),
  });
  const [x, y] = [axis('Column', matrix.columns), axis('Row', matrix.rows)];
  const { starts, columns } = matrix.compressedRows();
  const counts = new Float64Array(x.cells * y.cells);
  for (let row = 0; row < matrix.rows; row++) {
    const line = x.cells * Math.floor((row * y.cells) / matrix.rows);
    for (let k = starts[row]; k < starts[row + 1]; k++)
      counts[line + Math.floor((columns[k] * x.cells) / matrix.columns)]++;
  }
  const fullest = largest(counts) || 1;
  const frames = [{ label: '', values: Array.from(counts, (count) => shown(count / fullest)) }];
  return { type: 'field', title: 'Sparsity', x, y, frames, isMatrix: true, isSparsity: true };
}

function symmetryOf(matrix: SparseMatrix): string {
  if (matrix.rows !== matrix.columns)
    return Math.min(matrix.rows, matrix.columns) === 1 ? 'vector' : 'rectangular';
  const { isHermitian, isDiagonal, real, norm } = enclose(matrix);
  if (isDiagonal) return 'diagonal';
  const word = matrix.complex ? 'Hermitian' : 'symmetric';
  if (isHermitian) return word;
  return Math.max(-real[0], real[1]) <= 2 * EPSILON * norm ? `skew-${word}` : `not ${word}`;
}

export function glanceAt(matrix: SparseMatrix, cells = GLANCE_CELLS): MatrixGlance {
  return {
    size: formatShape(matrix),
    entries: `${formatCount(matrix.entries)} ${matrix.complex ? 'complex' : 'real'}`,
    symmetry: symmetryOf(matrix),
    sparsity: sparsityOf(matrix, cells),
  };
}

/** The most by which formatNumber changes a number, relative to it. */
const ROUNDING_OF_LABELS = 5e-4;

function span(values: readonly number[]): string {
  return `${formatNumber(smallest(values))} to ${formatNumber(largest(values))}`;
}

/** Rounded away from the middle, so that it still encloses. */
function outerSpan(values: readonly number[]): string {
  const outward = (end: number, side: number): number =>
    side * (Number(formatNumber(end)) - end) >= 0
      ? end
      : end + side * Math.abs(end) * ROUNDING_OF_LABELS;
  return span([outward(smallest(values), -1), outward(largest(values), 1)]);
}

function hermitianProfile(matrix: SparseMatrix, { norm, real }: Enclosure): MatrixProfile {
  const { values, first } = surveyHermitian(matrix, norm);
  let below = 0;
  const points = Array.from(values, (value, k) => {
    below += first[k] ** 2;
    return [shown(value), shown(below - first[k] ** 2 / 2)] as const;
  });
  return {
    facts: [
      ['Spectrum, estimated', span([...values])],
      ['Surely within', outerSpan(real)],
    ],
    figures: [
      {
        type: 'curves',
        title: 'Spectrum, estimated',
        x: { label: 'Eigenvalue' },
        y: { label: 'Share of eigenvalues below' },
        curves: [{ name: 'Lanczos', points }],
      },
    ],
  };
}

function generalProfile(matrix: SparseMatrix, { real, imaginary }: Enclosure): MatrixProfile {
  const { ritzValues, boundary } = surveyGeneral(matrix);
  const corners = [0, 1, 3, 2, 0].map(
    (k) => new Complex(real[k % 2], imaginary[Math.floor(k / 2)]),
  );
  const curves = [
    planeCurve('Ritz values', ritzValues, 'dot'),
    planeCurve('Field of values, from within', boundary),
    { ...planeCurve('Enclosure', corners), dashed: true },
  ];
  return {
    facts: [
      ['Real parts surely within', outerSpan(real)],
      ['Imaginary parts surely within', outerSpan(imaginary)],
    ],
    figures: [planeFigure('Field of values, estimated', curves)],
  };
}

function spectralProfile(matrix: SparseMatrix): MatrixProfile {
  if (matrix.rows !== matrix.columns) return { facts: [], figures: [] };
  const enclosure = enclose(matrix);
  if (enclosure.norm === 0) return { facts: [['Spectrum', '0']], figures: [] };
  return (enclosure.isHermitian ? hermitianProfile : generalProfile)(matrix, enclosure);
}

export function profileOf(matrix: SparseMatrix): MatrixProfile {
  const { size, entries, symmetry, sparsity } = glanceAt(matrix, PROFILE_CELLS);
  const { facts, figures } = spectralProfile(matrix);
  const picture =
    symmetry === 'vector'
      ? vectorFigures('v', [{ label: '', vector: matrix.toDense().entries }]).map((figure) => ({
          ...figure,
          title: 'Entries',
        }))
      : [sparsity];
  return {
    facts: [['Size', size], ['Entries', entries], ['Symmetry', symmetry], ...facts],
    figures: [...picture, ...figures],
  };
}
