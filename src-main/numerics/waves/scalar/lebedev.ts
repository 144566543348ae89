/**
 * u_tt = div(A grad u) + f with one copy of u at the nodes and one in the cells. Their mean is the
 * solution. Their difference solves the problem with −a₁₂, so a source must drive both.
 */
import { native, type WaveAxis } from '../../linalg/native.js';
import type { Wall } from '../segment.js';
import { wallOf, type Line, type Taps } from './line.js';
import { between, weighted, type Part, type Samples, type Scheme } from './scheme.js';

/** a₁₁, a₁₂ and a₂₂, or the same with the axes exchanged. */
type Tensor = readonly [normal: number, mixed: number, tangential: number];

/** A block ends in neither wall: u vanishes there, and w has no flux. */
type End = Wall | 'fold' | undefined;

function endAt(line: Line, node: number): End {
  const side = line.sides.at([0, line.count - 1].indexOf(node));
  if (side === undefined || (node > 0 && node < line.count - 1)) return undefined;
  return typeof side === 'string' ? side : 'fold';
}

/** Of two media side by side, across whose interface the normal flux is continuous. */
function averaged(first: Tensor, second: Tensor, share: number): Tensor {
  const [near, far] = [share / first[0], (1 - share) / second[0]];
  const normal = 1 / (near + far);
  const slope = near * first[1] + far * second[1];
  const reduced =
    share * first[2] + (1 - share) * second[2] - near * first[1] ** 2 - far * second[1] ** 2;
  return [normal, slope * normal, reduced + slope ** 2 * normal];
}

/** On a wall without flux, the normal derivative takes the value that makes the flux vanish. */
function atEnd(tensor: Tensor, end: End): Tensor {
  if (end === 'neumann') return [0, 0, tensor[2] - tensor[1] ** 2 / tensor[0]];
  return end === 'fold' ? [0, 0, 0] : tensor;
}

function tensorsOf(
  [x, y]: readonly Line[],
  entries: readonly Samples[],
  timeStep: number,
): Float64Array {
  const [{ columns }, [xx, xy, yy]] = [entries[0], entries.map(({ values }) => values)];
  const [tensors, n] = [new Float64Array(6 * x.count * y.count), x.count];
  const put = (at: number, first: number, mixed: number, second: number): void => {
    tensors[at] = first * timeStep ** 2;
    tensors[at + n] = mixed * timeStep ** 2;
    tensors[at + 2 * n] = second * timeStep ** 2;
  };
  const normalToX = (k: number): Tensor => [xx[k], xy[k], yy[k]];
  const normalToY = (k: number): Tensor => [yy[k], xy[k], xx[k]];
  const ends = x.before.map((_, i) => endAt(x, i));
  for (let j = 0; j < y.count; j++) {
    const [lower, upper] = [j - 1, j].map((node) => y.sampleAfter(node) * columns);
    const [share, end] = [y.before[j] / y.width(j), endAt(y, j)];
    for (let i = 0; i < n; i++) {
      const [left, right] = [x.sampleAfter(i - 1), x.sampleAfter(i)];
      const along = atEnd(averaged(normalToY(lower + right), normalToY(upper + right), share), end);
      put(6 * j * n + i, along[2], along[1], along[0]);
      const mean = averaged(
        normalToX(upper + left),
        normalToX(upper + right),
        x.before[i] / x.width(i),
      );
      const up = atEnd(mean, ends[i]);
      put((6 * j + 3) * n + i, up[0], up[1], up[2]);
    }
  }
  return tensors;
}

function axisOf(line: Line): WaveAxis {
  return {
    perStep: Float64Array.from(line.before, (_, i) => 1 / (line.steps.at(i) ?? Infinity)),
    perWidth: Float64Array.from(line.before, (_, i) => 1 / line.width(i)),
    free: Float64Array.from(line.before, (_, i) => Number(line.isFree(i))),
  };
}

/** The cell after a whole place. One beyond a wall is the mirror image of the last. */
function cellTaps(line: Line, place: number): Taps {
  const [cell, last] = [line.first + place, line.steps.length - 1];
  if (cell >= 0 && cell <= last) return [[cell, 1]];
  const sign = wallOf(line.sides[cell < 0 ? 0 : 1]) === 'dirichlet' ? -1 : 1;
  return [[cell < 0 ? 0 : last, sign]];
}

/** Blocks must have Dirichlet ends. The first part is u/2 and the second w/2. */
export function lebedevScheme(
  x: Line,
  y: Line,
  entries: readonly Samples[],
  timeStep: number,
): Scheme {
  const [across, up, tensors] = [axisOf(x), axisOf(y), tensorsOf([x, y], entries, timeStep)];
  const [row, force] = [x.count + 2, 2 * timeStep ** 2];
  const nodes: Part = {
    origin: 2 * row + 1,
    stride: 2 * row,
    across: (place) =>
      weighted(
        between((at) => x.tapsAt(at), place),
        1 / 2,
      ),
    up: (place) => between((at) => y.tapsAt(at), place),
    gain: (i, j) => force * across.free[i] * up.free[j] * across.perWidth[i] * up.perWidth[j],
  };
  const cells: Part = {
    origin: 3 * row + 1,
    stride: 2 * row,
    across: (place) =>
      weighted(
        between((at) => cellTaps(x, at), place - 1 / 2),
        1 / 2,
      ),
    up: (place) => between((at) => cellTaps(y, at), place - 1 / 2),
    gain: (i, j) => force * across.perStep[i] * up.perStep[j],
  };
  return {
    length: 2 * row * (y.count + 2),
    parts: [nodes, cells],
    advance: (...steps) => native.advanceLebedev(across, up, tensors, ...steps),
  };
}
