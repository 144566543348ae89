/** Tables for spreadsheets. The window uses this module too. */
import Papa from 'papaparse';

/** Text that a spreadsheet would run as a formula. A number with a sign is not such. */
const FORMULA = /^(?![-+]?[\d.]+(e[-+]?\d+)?$)[=+\-@\t\r]/i;

export function encodeCsv(rows: readonly (readonly (string | number)[])[]): string {
  return `${Papa.unparse([...rows], { escapeFormulae: FORMULA })}\r\n`;
}
