/** CSV and its like, as a dense matrix, as rows of (row, column, value), or as an edge list. */
import { formatCount } from '../../numerics/format.js';
import { formatShape } from '../../numerics/linalg/shapes.js';
import type { SparseMatrix } from '../../numerics/linalg/sparse.js';
import { Vector } from '../../numerics/linalg/vector.js';
import { largest, smallest } from '../../numerics/rounding.js';
import { fromDense, fromTriplets } from '../assemble.js';
import type { Pieces } from '../pieces.js';
import { Ambiguity, refusing, type Reading } from '../reading.js';
import { Table } from './cells.js';
import { fromEdges } from './edges.js';
import { surveyTable } from './survey.js';

type Layout = NonNullable<Reading['layout']>;

/** The first row whose first two cells are not both whole numbers from `least` on, if there is one. */
function firstWithoutIndices(table: Table, least: number): number | undefined {
  const isIndex = (value: number): boolean => Number.isInteger(value) && value >= least;
  for (let row = 0; row < table.rows; row++)
    if (!isIndex(table.at(row, 0)) || !isIndex(table.at(row, 1))) return row;
  return undefined;
}

/** pandas numbers the columns from 0 in its header. */
function hasNumberedHeader(table: Table): boolean {
  return (
    table.rows > 1 &&
    Array.from({ length: table.width }).every((_, column) => table.at(0, column) === column)
  );
}

/** Such a row gives the size of the matrix or the graph, and then the number of the rows below it. */
function hasCountLine(table: Table): boolean {
  const { rows, width } = table;
  if (rows < 3 || width > 3 || table.at(0, width - 1) !== rows - 1) return false;
  return [0, 1].every(
    (column) =>
      largest(table.column(column).data.subarray(1)) <= table.at(0, width === 3 ? column : 0),
  );
}

function layoutsFor(table: Table, { role }: Reading): Layout[] {
  const { rows, width, survey } = table;
  if (survey.hasNames) return ['edges'];
  if (survey.declared) return [survey.declared];
  const hasIndices = width >= 2 && width <= 4 && firstWithoutIndices(table, 0) === undefined;
  if (!hasIndices || (role === 'vector' && rows === 1)) return ['dense'];
  const sparse: Layout[] =
    width === 2 || role === 'graph'
      ? ['edges']
      : role === 'any' && width === 3
        ? ['triplets', 'edges']
        : ['triplets'];
  if (role === 'vector') return width === 2 ? ['dense'] : sparse;
  if (role === 'square' && width === 2 && rows === 2) return ['dense'];
  // Many an edge list begins with "0 1".
  const mayHaveHeader =
    rows === width + 1 && hasNumberedHeader(table) && (width > 2 || role !== 'graph');
  const fitsDense = role === 'any' || rows === width || mayHaveHeader;
  return fitsDense ? ['dense', ...sparse] : sparse;
}

function layoutOf(table: Table, reading: Reading): Layout {
  const labels = {
    dense: `a dense ${formatShape({ rows: table.rows, columns: table.width })} matrix`,
    triplets: `row, column and value${table.width === 4 ? ' in two parts' : ''} on each line`,
    edges: `an edge list${table.width > 2 ? ' with weights' : ''}`,
  };
  const [only, ...others] = reading.layout ? [reading.layout] : layoutsFor(table, reading);
  if (others.length > 0) {
    const choices = [only, ...others].map((value) => ({ value, label: labels[value] }));
    throw new Ambiguity(
      `The ${table.width} columns of ${table.name} can be read in several ways.`,
      'layout',
      choices,
    );
  }
  const isEvident =
    reading.layout !== undefined ||
    only === 'dense' ||
    (only === 'edges' && reading.role === 'graph');
  if (!isEvident) reading.note(`${table.name} was read as ${labels[only]}.`);
  return only;
}

function askAboutHeader({ name, survey }: Table, what: string): Ambiguity {
  return new Ambiguity(
    `In ${name}, line ${formatCount(survey.firstLine)} may be data, or it may ${what}.`,
    'header',
    [
      { value: true, label: 'it is no data' },
      { value: false, label: 'it is data' },
    ],
  );
}

function denseOf(table: Table, { role, header, note, keepsUndefined }: Reading): SparseMatrix {
  const { rows, width, name } = table;
  const isDoubtful =
    header === undefined && hasNumberedHeader(table) && table.survey.firstLine === 1 && width > 1;
  const isHeader =
    isDoubtful && role !== 'any' && (role === 'vector' ? rows === 2 : rows === width + 1);
  if (isDoubtful && role === 'any' && width > 2) throw askAboutHeader(table, 'number the columns');
  if (isHeader) note(`In ${name}, line 1 was taken to number the columns.`);
  return fromDense(
    [rows - Number(isHeader), width],
    'rows',
    table.values(Number(isHeader)),
    refusing('table', name),
    keepsUndefined,
  );
}

function tripletsOf(table: Table, { role, note }: Reading): SparseMatrix {
  const indices = [0, 1].map((column) => table.column(column).data);
  const base = Math.min(1, smallest(indices.map(smallest)));
  if (base === 0) note(`${table.name} has an index 0, so its indices were taken to start at 0.`);
  const [rows, columns] = indices.map((list) => largest(list) + 1 - base);
  const order = Math.max(rows, columns);
  const values =
    table.width === 4
      ? Vector.fromParts(table.column(2).realPart(), table.column(3))
      : table.column(2);
  const [i, j] = indices.map((list) => list.map((index) => index - base));
  return fromTriplets(
    role === 'square' || role === 'graph' ? [order, order] : [rows, columns],
    i,
    j,
    values,
    refusing('table', table.name),
  );
}

/** Beyond 2⁵³, neighbouring labels would fall together as doubles. */
function hasLongLabels(table: Table): boolean {
  return (
    !table.survey.hasNames &&
    [0, 1].some((column) => table.column(column).data.some((label) => !Number.isSafeInteger(label)))
  );
}

export function readTable(pieces: Pieces, name: string, reading: Reading): SparseMatrix {
  const table = new Table(pieces, surveyTable(pieces, reading, name), name, reading.keepsUndefined);
  const layout = layoutOf(table, reading);
  if (layout === 'dense') return denseOf(table, reading);
  if (table.width < (layout === 'edges' ? 2 : 3) || (layout === 'triplets' && table.width > 4))
    throw table.refuseAt(0)(
      'columns',
      `the layout "${layout}" cannot use a table of width ${table.width}. Choose another layout.`,
    );
  if (reading.header === undefined && !table.survey.hasNames && hasCountLine(table))
    throw askAboutHeader(table, 'give the size and the number of lines');
  if (layout === 'edges')
    return fromEdges(
      hasLongLabels(table) ? new Table(pieces, { ...table.survey, hasNames: true }, name) : table,
      reading,
    );
  const faulty = firstWithoutIndices(table, 0);
  if (faulty !== undefined)
    throw table.refuseAt(faulty)(
      'bad-index',
      'the first two cells must be indices, which are whole numbers from 1 or from 0. Correct the line.',
    );
  return tripletsOf(table, reading);
}
