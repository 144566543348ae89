/** Descriptions of figures: plain data, already reduced to what a screen can show. */

export interface Axis {
  readonly label: string;
  readonly log?: boolean;
  /** Names for the positions 0, 1, 2 and so on. */
  readonly categories?: readonly string[];
}

export interface Curve {
  readonly name: string;
  readonly points: readonly (readonly [x: number, y: number])[];
  /** A guide, such as a bound, drawn in grey. */
  readonly dashed?: boolean;
  /** With a marker the points are not joined. */
  readonly marker?: 'dot' | 'ring' | 'diamond';
}

export interface CurvesFigure {
  readonly type: 'curves';
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly curves: readonly Curve[];
  /** The curves of one frame are shown at a time, together with the others. */
  readonly frames?: readonly { readonly label: string; readonly curves: readonly Curve[] }[];
  /** The frame to begin with. */
  readonly initial?: number;
  /** Both axes have the same scale, as in the complex plane. */
  readonly equalAxes?: boolean;
}

export interface Frame {
  readonly label: string;
  readonly values: readonly number[];
  /** In a field, the colours run from −limit to limit, and what lies beyond is clipped. */
  readonly limit?: number;
}

/** A rectangular part of a grid, with lines at these ascending places. The outer ones frame it. */
export interface Patch {
  readonly x: readonly number[];
  readonly y: readonly number[];
  /** The values in it are not the solution. */
  readonly isShaded?: boolean;
}

export interface Mark {
  readonly x: number;
  readonly y: number;
  readonly marker: 'dot' | 'diamond';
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
  readonly frames: readonly Frame[];
  /** So many successive frames are planes through one volume. */
  readonly slices?: number;
  readonly initial?: number;
  /** As in a matrix, the first row is at the top. */
  readonly isMatrix?: boolean;
  /** The values are shares of the entries that are stored, and zero is left blank. */
  readonly isSparsity?: boolean;
  /** The axes span just their ranges, and the picture has the true shape. */
  readonly toScale?: boolean;
  /** The axes span just their ranges, and the picture takes the whole width. */
  readonly isWide?: boolean;
  /** The second axis points down, as depth does. */
  readonly isDownward?: boolean;
  readonly grid?: readonly Patch[];
  readonly marks?: readonly Mark[];
}

export interface GraphFigure {
  readonly type: 'graph';
  readonly title: string;
  readonly nodes: readonly { readonly name: string; readonly x: number; readonly y: number }[];
  readonly edges: readonly (readonly [from: number, to: number])[];
  /** A frame has a value for each node, which is coloured by its logarithm. */
  readonly frames: readonly Frame[];
  readonly initial?: number;
}

export const ATTACHMENT_FORMATS = ['json', 'py', 'm', 'c', 'csv'] as const;

/** What a table shows, as a file for other programs and with every digit. */
export interface Attachment {
  /** Letters, digits and underscores, since it names a file. */
  readonly name: string;
  readonly format: (typeof ATTACHMENT_FORMATS)[number];
  readonly text: string;
}

export interface TableFigure {
  readonly type: 'table';
  readonly title: string;
  readonly columns: readonly string[];
  readonly rows: readonly (readonly string[])[];
  readonly attachments?: readonly Attachment[];
}

export type Drawing = CurvesFigure | FieldFigure | GraphFigure;
export type Figure = Drawing | TableFigure;
