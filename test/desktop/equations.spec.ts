import { expect } from '@playwright/test';
import { test } from './app.js';

test('equations are typed, renamed and given a parameter, and then put on a grid', async ({
  launch,
}) => {
  const session = await launch();
  const { page } = session;
  await session.press('New experiment');
  await session.chooseKind('Nonlinear equations in time');
  await session.press('Remove v');
  await page.getByLabel('Name of variable 1').fill('w');
  await page.keyboard.press('Tab');
  await expect(session.field('initial-w')).toHaveValue('3');
  await session.field('equations-w').fill('-c*w^2');
  await session.field('parameters-c').fill('2');
  await session.field('times').fill('0:0.5:1');
  expect(await session.violations()).toEqual([]);
  await session.press('Run');
  await expect(page.getByRole('cell')).toHaveText([
    't = 0',
    '3',
    't = 0.5',
    /^0\.(750000|749999|75$)/,
    't = 1',
    /^0\.428571/,
  ]);
  await expect.poll(() => session.colours('Solution')).toBeGreaterThan(0);

  await session.field('matrix').selectOption('Laplacian');
  await session.field('matrix-size').fill('12, 12');
  await session.field('initial-w').selectOption('Random');
  await session.press('Run');
  const slider = page.getByLabel('Frame of Result w');
  await expect(slider).toHaveAttribute('aria-valuetext', 't = 0.5');
  await session.press('Play Result w');
  await expect(slider).not.toHaveAttribute('aria-valuetext', 't = 0.5');
  await session.press('Pause Result w');
});
