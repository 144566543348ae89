export interface Theme {
  readonly text: string;
  readonly line: string;
  readonly faintLine: string;
  readonly surface: string;
  /** Curves take these in turn. They stay apart under the common colour blindnesses. */
  readonly curves: readonly string[];
}

export const LIGHT: Theme = {
  text: '#49515e',
  line: '#9aa3b0',
  faintLine: '#e8ebf0',
  surface: '#ffffff',
  curves: ['#2563c9', '#d9690a', '#0a8f6c', '#b8478f', '#4aa6d8', '#9a7b00', '#6b52c4', '#59636f'],
};

export const DARK: Theme = {
  text: '#aab3c0',
  line: '#5c6675',
  faintLine: '#2a303a',
  surface: '#1b2028',
  curves: ['#6ea8ff', '#ffa04d', '#3fd0a4', '#ef8ac9', '#8fd6f7', '#e3c94a', '#a896f5', '#aab3c0'],
};

/** Samples of viridis (van der Walt and Smith), for values of one sign. */
export const SEQUENTIAL = [
  '#440154',
  '#472d7b',
  '#3b528b',
  '#2c728e',
  '#21918c',
  '#28ae80',
  '#5ec962',
  '#addc30',
  '#fde725',
];

/** Samples of ColorBrewer's red-blue scheme (Brewer), for values around zero. */
export const DIVERGING = [
  '#2166ac',
  '#4393c3',
  '#92c5de',
  '#d1e5f0',
  '#f7f7f7',
  '#fddbc7',
  '#f4a582',
  '#d6604d',
  '#b2182b',
];

/** Red, green and blue bytes for `count` colours along the stops. */
export function palette(stops: readonly string[], count: number): Uint8Array {
  const channel = (stop: number, k: number): number =>
    parseInt(stops[stop].slice(1 + 2 * k, 3 + 2 * k), 16);
  return new Uint8Array(3 * count).map((_, index) => {
    const position = (Math.floor(index / 3) * (stops.length - 1)) / (count - 1);
    const below = Math.min(Math.floor(position), stops.length - 2);
    const [from, to] = [channel(below, index % 3), channel(below + 1, index % 3)];
    return Math.round(from + (position - below) * (to - from));
  });
}
