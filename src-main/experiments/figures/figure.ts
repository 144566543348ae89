/** Descriptions of figures: plain data, already reduced to what a screen can show. */

export interface Axis {
  readonly label: string;
  readonly log?: boolean;
}

export interface Curve {
  readonly name: string;
  readonly points: readonly (readonly [x: number, y: number])[];
  readonly dashed?: boolean;
}

export interface CurvesFigure {
  readonly type: 'curves';
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly curves: readonly Curve[];
}

export interface FieldAxis {
  readonly label: string;
  readonly range: readonly [low: number, high: number];
  readonly cells: number;
}

export interface FieldFigure {
  readonly type: 'field';
  readonly title: string;
  readonly x: FieldAxis;
  readonly y: FieldAxis;
  /** The values of a frame run along x first. */
  readonly frames: readonly { readonly label: string; readonly values: readonly number[] }[];
}

export interface TableFigure {
  readonly type: 'table';
  readonly title: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly string[])[];
}

export type Figure = CurvesFigure | FieldFigure | TableFigure;
