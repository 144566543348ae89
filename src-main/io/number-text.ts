/** Numbers as programs and spreadsheets write them. */

const REAL = String.raw`(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?`;
const PLAIN = new RegExp(`^[-+]?${REAL}$`, 'i');
const COMPLEX = new RegExp(`^(?:([-+]?${REAL})(?=[-+]))?([-+]*)(${REAL})?\\*?(?:[ij]|im)$`, 'i');
const UNDEFINED = /^([-+]?(nan|inf|infinity|na)|#(n\/a|nv|[a-z][a-z/0]*[!?]))$/i;
const MAX_LENGTH = 200;

/** NaN if it is no real number. Fortran writes 1.5D+02, and for a long exponent 1.5-100. */
export function parseReal(text: string): number {
  // Number() alone would also take nothing, hexadecimal and the like.
  const quick = text === '' || text.charCodeAt(1) > 57 ? NaN : Number(text);
  if (!Number.isNaN(quick) || text.length > MAX_LENGTH) return quick;
  const plain = text
    .replace(/^[−–]/, '-')
    .replace(/[dq]/i, 'e')
    .replace(/(\.\d*)([-+]\d{3})$/, '$1e$2');
  return PLAIN.test(plain) ? Number(plain) : NaN;
}

/** Takes 1+2i, (1+2j), -3i and 1+-2j, as well as real numbers. */
export function parseComplex(text: string): [re: number, im: number] | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const bare = text
    .replace(/^\((.*)\)$/, '$1')
    .replace(/\s*([-+−])\s*/g, '$1')
    .replaceAll('−', '-')
    .trim();
  const real = parseReal(bare);
  // A spreadsheet may write −2 as (2).
  if (!Number.isNaN(real)) return text.startsWith('(') ? undefined : [real, 0];
  const [whole, re = '0', signs = '', im] = (COMPLEX.exec(bare) ?? []) as (string | undefined)[];
  // A lone i or j is far more likely a name.
  if (whole === undefined || (im === undefined && signs === '')) return undefined;
  return [Number(re), (signs.includes('-') ? -1 : 1) * Number(im ?? 1)];
}

/** Also the errors of a spreadsheet, such as #DIV/0!. */
export function isUndefinedNumber(text: string): boolean {
  return UNDEFINED.test(text);
}

/** The shortest text that reads back as the same double. */
export function exactly(value: number): string {
  return Object.is(value, -0) ? '-0' : String(value);
}
