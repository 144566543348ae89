/** What the words of a header say about the columns below them. */

const EDGE_HEADER =
  /^(source|src|from|start|head|tail|u|node|vertex|id)[\s_]*(node|id|[1a])*\t(target|tgt|dst|dest|destination|to|end|head|tail|v|node|vertex|id)[\s_]*(node|id|[2b])*(\t|$)/i;
const TRIPLET_HEADER = /^(i|rows?)[\s_]*(index)?\t(j|cols?|columns?)[\s_]*(index)?\t/i;
const FIRST_END = /^(i|rows?|source|src|from)[\s_]*(index|node|id)?$/i;
const SECOND_END = /^(j|cols?|columns?|target|tgt|dst|dest|destination|to)[\s_]*(index|node|id)?$/i;
const WEIGHT = /^weights?$/i;

export function layoutDeclaredBy(header: readonly string[]): 'triplets' | 'edges' | undefined {
  const text = header.join('\t');
  if (TRIPLET_HEADER.test(text)) return 'triplets';
  return EDGE_HEADER.test(text) ? 'edges' : undefined;
}

/** The columns that are read, in the order of row, column and value. */
export interface Selection {
  readonly width: number;
  readonly columns: readonly number[];
}

/** Nothing if the header does not name both ends, or has its columns in the usual order. */
export function selectionBy(header: readonly string[]): Selection | undefined {
  const [first, second, weight] = [FIRST_END, SECOND_END, WEIGHT].map((pattern) =>
    header.findIndex((cell) => pattern.test(cell)),
  );
  if (first < 0 || second < 0) return undefined;
  const others = [...header.keys()].filter((k) => k !== first && k !== second && header[k] !== '');
  const columns = [first, second, ...(weight < 0 ? others : [weight])];
  const isUsual = columns.length === header.length && columns.every((column, k) => column === k);
  return isUsual ? undefined : { width: header.length, columns };
}

export function select(cells: readonly string[], selection?: Selection): readonly string[] {
  if (!selection || cells.length > selection.width) return cells;
  return selection.columns.map((column) => cells[column] ?? '');
}

/** As pandas and MATLAB number columns, from 0 or from 1. */
export function isCounting(cells: readonly string[]): boolean {
  return [0, 1].some((base) => cells.every((cell, k) => cell === String(base + k)));
}
