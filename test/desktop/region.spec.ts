import { expect } from '@playwright/test';
import { test } from './app.js';

test('a region is drawn over the spectrum, its grid follows, and it runs', async ({ launch }) => {
  const session = await launch();
  const { mouse } = session.page;
  await session.build({
    kind: 'action',
    matrix: { generator: 'convection-diffusion', size: [20, 20], convection: [2, 0.5] },
    vector: 'ones',
    function: 'exp(-z)',
    method: 'faber',
  });
  const canvas = session.figure('The region in the complex plane');
  const grid = canvas.locator('.grid');
  await expect(canvas.locator('.ritz')).toHaveAttribute('d', /h0/);
  await session.press('Surround them');
  await expect(canvas.locator('circle')).toHaveCount(8);
  await expect(grid).toHaveAttribute('d', /L/);
  await canvas.locator('circle').first().hover();
  const before = await grid.getAttribute('d');
  const { x, y } = await canvas.locator('circle').first().boundingBox();
  await mouse.down();
  await mouse.move(x + 40, y - 10, { steps: 4 });
  await expect(grid).not.toHaveAttribute('d', before);
  await mouse.up();
  await expect(grid).toHaveAttribute('d', /L/);
  expect(await session.violations()).toEqual([]);
  await session.press('Run');
  await expect(session.status).toContainText(/Converged.*faber/);
});
