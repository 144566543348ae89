import { expect, test } from 'vitest';
import { finiteFigure, finiteValues } from '../../src-main/experiments/finite.js';
import { figuresJson } from '../../src-main/store/stored-json.js';

test('values that JSON cannot hold are clamped or left out', () => {
  expect(finiteValues({ a: 1e308, b: -Infinity, c: NaN })).toEqual({ a: 1e308, b: -1e300 });
});

test('a figure with undefined numbers can be stored and read again', () => {
  const axis = { label: 'x', range: [0, 1], cells: 2 };
  const curves = [
    {
      name: 'a',
      points: [
        [0, 1],
        [1, NaN],
        [Infinity, 2],
      ],
    },
  ];
  const figures = [
    { type: 'curves', title: '', x: axis, y: axis, curves, frames: [{ label: '', curves }] },
    { type: 'field', title: '', x: axis, y: axis, frames: [{ label: '', values: [1, NaN, 3, 4] }] },
  ];
  const read = (list) => figuresJson.safeParse(JSON.parse(JSON.stringify(list)));
  expect(read(figures).success).toBe(false);
  const [line, field] = read(figures.map(finiteFigure)).data;
  expect([line.curves[0].points, field.frames[0].values]).toEqual([[[0, 1]], [1, 0, 3, 4]]);
});
