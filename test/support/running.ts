import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished } from 'vitest';
import { InputError, run } from '../../src-main/index.js';
import { range, relativeDistance } from './plain.js';

export const CLI = fileURLToPath(new URL('../../dist/cli.js', import.meta.url));

function toPairs(data, complex) {
  return complex
    ? range(data.length / 2).map((i) => [data[2 * i], data[2 * i + 1]])
    : [...data].map((x) => [x, 0]);
}

/** An array of a result as a list of rows of pairs. A vector is one row. */
export function rowsOf({ data, shape, type }) {
  const all = toPairs(data, type === 'complex128');
  const width = shape.at(-1);
  return range(all.length / width).map((j) => all.slice(j * width, (j + 1) * width));
}

export function expectWithin(value, expected, share) {
  expect(Math.abs(value / expected - 1), `${value} against ${expected}`).toBeLessThan(share);
}

export function expectWithinFactor(value, expected, factor) {
  expect(Math.max(value / expected, expected / value), `${value} against ${expected}`).toBeLessThan(
    factor,
  );
}

/** The first size at which `errorAt` is down to `level` lies within `slack` of `expected`. */
export async function expectFirstReached(errorAt, level, expected, slack) {
  const before = expected - slack - 1;
  if (before >= 2) expect(await errorAt(before), `at ${before}`).toBeGreaterThan(level);
  let least = Infinity;
  for (let size = expected + slack; size > Math.max(1, before) && least > level; size--)
    least = Math.min(least, await errorAt(size));
  expect(least, `by ${expected + slack}`).toBeLessThanOrEqual(level);
}

/** Runs an `action`. `ys` holds one list of pairs for each parameter value, and `y` is the first. */
export async function act(fields, options = {}) {
  const result = await run({ kind: 'action', ...fields }, options);
  const { shape, type } = result.arrays.y;
  const ys = rowsOf(result.arrays.y);
  return { ...result, ys, y: ys[0], type, shape };
}

/** The run is good, and its error figure is not much below the true error. */
export function expectAccurate(result, truths, tolerance = 1e-10) {
  expect(result.status, result.warnings.join(' ')).toBe('ok');
  expect(result.ys).toHaveLength(truths.length);
  const error = Math.max(...truths.map((truth, j) => relativeDistance(result.ys[j], truth)));
  expect(error).toBeLessThan(tolerance);
  expect(result.error.size).toBeLessThanOrEqual(tolerance);
  // The reference has rounding errors of its own.
  expect(error).toBeLessThan((result.error.kind === 'bound' ? 1 : 4) * result.error.size + 2e-13);
}

export async function refusalOf(work) {
  try {
    await (typeof work === 'function' ? work() : act(work));
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error('The input was accepted.');
}

/** A folder that lasts as long as the test. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'resolvent-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const path = (...parts) => join(folder, ...parts);
  const write = (name, content) => {
    writeFileSync(
      path(name),
      typeof content === 'string' || content instanceof Uint8Array
        ? content
        : JSON.stringify(content),
    );
    return path(name);
  };
  const cli = (...args) =>
    spawnSync(process.execPath, [CLI, ...args], { cwd: folder, encoding: 'utf8' });
  return { folder, path, write, cli };
}

/** A .npy file of doubles, as a flat list of pairs. */
export function readDoubles(path) {
  const bytes = readFileSync(path);
  const start = 10 + bytes.readUInt16LE(8);
  const data = range((bytes.length - start) / 8).map((k) => bytes.readDoubleLE(start + 8 * k));
  return toPairs(data, bytes.toString('latin1', 10, start).includes('<c16'));
}
