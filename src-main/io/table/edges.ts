/** An edge list as a matrix of weights, with a row for each label that occurs, in ascending order. */
import { formatCount } from '../../numerics/format.js';
import { SparseMatrix } from '../../numerics/linalg/sparse.js';
import { Vector } from '../../numerics/linalg/vector.js';
import { largest, smallest } from '../../numerics/rounding.js';
import { fromTriplets } from '../assemble.js';
import { refusing, type Reading } from '../reading.js';
import type { Table } from './cells.js';

/** Labels within so many times their number are ranked through a table, and others by search. */
const DENSITY = 8;

function compareLabels(a: string, b: string): number {
  const [first, second] = [a, b].map((label) =>
    /^-?\d+$/.test(label) ? BigInt(label) : undefined,
  );
  if (first !== undefined && second !== undefined && first !== second)
    return first < second ? -1 : 1;
  if ((first === undefined) !== (second === undefined)) return first === undefined ? 1 : -1;
  return a < b ? -1 : 1;
}

interface Ranking {
  readonly labels: readonly string[];
  readonly rankOf: (cell: number) => number;
}

function rankNames(names: ReadonlyMap<string, number>): Ranking {
  const labels = [...names.keys()].sort(compareLabels);
  const ranks = new Uint32Array(labels.length);
  labels.forEach((label, rank) => (ranks[names.get(label) ?? 0] = rank));
  return { labels, rankOf: (cell) => ranks[cell] };
}

function rankNumbers(ends: readonly Float64Array[]): Ranking {
  const [low, high] = [smallest(ends.map(smallest)), largest(ends.map(largest))];
  if (high - low > DENSITY * ends[0].length) {
    const distinct = Vector.join(ends.map((list) => new Vector(list)))
      .data.sort()
      .filter((value, k, all) => value !== all[k - 1]);
    const rankOf = (cell: number): number => {
      let rank = 0;
      for (let step = 2 ** Math.floor(Math.log2(distinct.length)); step >= 1; step /= 2)
        if (distinct[rank + step] <= cell) rank += step;
      return rank;
    };
    return { labels: Array.from(distinct, String), rankOf };
  }
  const [ranks, labels]: [Uint32Array, string[]] = [new Uint32Array(high - low + 1), []];
  for (const list of ends) for (const cell of list) ranks[cell - low] = 1;
  ranks.forEach((isUsed, offset) => {
    if (isUsed) ranks[offset] = labels.push(String(low + offset)) - 1;
  });
  return { labels, rankOf: (cell) => ranks[cell - low] };
}

/** An edge that is listed twice has the sum of its weights, or without weights counts once. */
export function fromEdges(table: Table, { note }: Reading): SparseMatrix {
  const { name, rows, width, survey } = table;
  const ends = [0, 1].map((index) => table.column(index).data);
  const { labels, rankOf } = survey.hasNames ? rankNames(table.names) : rankNumbers(ends);
  const [from, to] = ends.map((list) => list.map(rankOf));
  const weights = width > 2 ? table.column(2) : Vector.ones(rows);
  let matrix = fromTriplets(
    [labels.length, labels.length],
    from,
    to,
    weights,
    refusing('table', name),
  );
  const words = survey.hasNames ? labels.filter((label) => !/^-?\d+$/.test(label)) : [];
  if (words.length > 0 && 2 * words.length < labels.length)
    note(`${name} numbers most of its nodes, but "${words[0]}" was taken as a node as well.`);
  if (width > 3)
    note(`In ${name}, the third column was taken as the weight, and later ones were left out.`);
  if (survey.hasNames && survey.encoding === 'windows-1252')
    note(
      `${name} is not in UTF-8, so its names were read as Windows-1252. Set "encoding" if they look wrong.`,
    );
  if (matrix.entries < rows)
    note(
      `${name} repeats ${formatCount(rows - matrix.entries)} of its edges. ${width > 2 ? 'Their weights were added.' : 'Each counts once.'}`,
    );
  if (matrix.entries < rows && width === 2) {
    const { starts, columns } = matrix.compressedRows();
    matrix.free();
    matrix = SparseMatrix.fromRows(labels.length, starts, columns, Vector.ones(columns.length));
  }
  matrix.labels = labels;
  return matrix;
}
