import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { decode } from 'fast-png';
import { cli, PAIR, SMALL_RUN, test } from './app.js';

test('open an example, edit it, watch, cancel, reopen and find the runs', async ({
  launch,
  folder,
}) => {
  const first = await launch(join(folder, 'Study.resolvent'));
  await first.openExample('Heat spreading from a ring');
  await expect(first.status).toContainText(/^Converged: error below .* \(bound\), chebyshev/);
  await expect.poll(() => first.colours('Result y')).toBeGreaterThan(100);
  const verdict = await first.status.textContent();

  await first.field('function').fill('exp(-i*t*z');
  await expect(first.field('function')).toHaveAttribute('aria-invalid', 'true');
  await first.field('function').fill('exp(-i*t*z)');
  await first.field('parameters-t').fill('0.5');
  await first.field('matrix-size').fill('400, 400');
  await first.press('Run');
  await expect(first.status).toContainText(/^Running: chebyshev/);
  await expect.poll(() => first.colours('Convergence')).toBeGreaterThan(0);
  expect(await first.engines()).toHaveLength(1);
  await first.press('Cancel');
  await expect(first.status).toContainText(/^Cancelled/);
  await expect.poll(() => first.engines()).toHaveLength(0);
  await first.app.close();
  expect(readdirSync(folder).sort()).toEqual(['Study.resolvent', 'settings']);

  const second = await launch();
  await expect(second.runs).toHaveText([/^2\. .*Cancelled/, /^1\. .*Converged/]);
  await second.runs.last().click();
  await expect(second.status).toHaveText(verdict);
  await expect.poll(() => second.colours('Result y')).toBeGreaterThan(100);
  await expect(second.field('function')).toHaveValue('exp(-t*z)');
  await second.page.getByRole('list', { name: 'Experiments' }).getByRole('button').first().click();
  await expect(second.field('matrix-size')).toHaveValue('400, 400');
});

test('a matrix file is imported, and gives the right numbers and a curve', async ({
  launch,
  folder,
}) => {
  const [good, bad] = ['pair.mtx', 'broken.mtx'].map((name) => join(folder, name));
  writeFileSync(good, PAIR);
  writeFileSync(bad, PAIR.replace('2 1 4', '3 1 4'));
  const session = await launch();
  await session.answerDialogWith(bad);
  await session.press('Import matrix');
  await expect(session.problem).toContainText(/line 4/i);

  await session.drop(good);
  await expect(session.page.getByRole('definition')).toHaveText([
    '2 × 2',
    '4 real',
    'symmetric',
    '1 to 9',
    '1 to 9',
  ]);
  expect(await session.violations()).toEqual([]);
  await session.press('Use in an experiment');
  await expect(session.field('matrix-stored')).toHaveValue('pair');
  await session.field('vector').selectOption('Unit vector');
  await session.field('function').fill('c*sqrt(z)');
  await session.field('parameters-c').fill('10');
  await session.press('Run');
  await expect(session.page.getByRole('cell')).toHaveText(['1', '20', '2', '10']);
  await expect.poll(() => session.colours('Result y')).toBeGreaterThan(0);

  const matrices = session.page.getByRole('list', { name: 'Matrices' }).getByRole('button');
  await matrices.first().click();
  await session.press('Delete…');
  await session.confirm('Delete');
  await expect(session.problem).toContainText('an input of run 1');
  await session.press('Rename…');
  await session.page.getByRole('textbox', { name: 'Name' }).fill('twins');
  await session.page.keyboard.press('Enter');
  await expect(matrices).toHaveText([/^twins/]);
  await session.press('Duplicate');
  await expect(matrices).toHaveText([/^twins/, /^twins copy/]);
  await session.answerDialogWith(join(folder, 'out.mtx'));
  await session.press('Export…');
  await session.page.getByText('Saved out.mtx').waitFor();
  expect(readFileSync(join(folder, 'out.mtx'), 'utf8')).toContain(
    '2 2 4\n1 1 5\n1 2 4\n2 1 4\n2 2 5\n',
  );
  await session.press('Delete…');
  await session.confirm('Delete');
  await expect(matrices).toHaveCount(1);
  await session.press('Builder');
  await expect(session.field('matrix-stored')).toHaveValue('twins');
  await session.press('Run again');
  await expect(session.runs).toHaveText([/^2\. .*Converged/, /^1\. /]);
});

test('an ambiguous file is asked about with a preview, and cells can be pasted', async ({
  launch,
  folder,
}) => {
  writeFileSync(join(folder, 'three.csv'), '1;1;5,5\n2;1;6\n2;2;7\n');
  const session = await launch();
  const { page } = session;
  await session.drop(join(folder, 'three.csv'));
  await expect(page.getByRole('dialog').getByRole('button')).toHaveText([
    /dense 3 × 3.*1\s*1\s*5\.5/s,
    /Row, column and value.*2 × 2, 3 entries/s,
    /edge list/,
    'Cancel',
  ]);
  expect(await session.violations()).toEqual([]);
  await session.confirm('Row, column and value');
  await expect(page.getByRole('definition').first()).toHaveText('2 × 2');

  await session.app.evaluate(({ clipboard, BrowserWindow }) => {
    clipboard.writeText('load\r\n0,5\r\n2\r\n-1\r\n');
    BrowserWindow.getAllWindows()[0].webContents.paste();
  });
  await expect(page.getByRole('cell')).toHaveText(['1', '0.5', '2', '2', '3', '-1']);
  await expect(page.getByText('the data was taken to begin on line 2')).toBeVisible();
});

test('every kind runs from the gallery, draws its figures and is accessible', async ({
  launch,
}) => {
  test.slow();
  const session = await launch();
  await session.page.getByLabel('Search the examples').fill('lyapunov');
  await expect(
    session.page.getByRole('list', { name: 'Examples' }).getByRole('button'),
  ).toHaveCount(1);
  await session.page.getByLabel('Search the examples').fill('');
  const widths = () =>
    session.page
      .locator('img')
      .evaluateAll((images) => Math.min(...images.map((image) => image.naturalWidth)));
  await expect.poll(widths).toBeGreaterThan(0);
  expect(await session.violations()).toEqual([]);
  for (const [example, ...figures] of [
    ['Poles that place themselves', 'Poles and Ritz values', 'The nodal function along the cut'],
    ['Gramian of a heated rod', 'Result X', 'Singular values of X'],
    ['Long jumps', 'Result u, α = 0.5', 'Decay with distance'],
    ['Inverting noisy', 'Result x', 'L-curve'],
    ['two charges', 'Result x'],
    ['Electrons in a disordered', 'Result density', 'The search for the chemical potential'],
    ['The entropy of a grid', 'Colours of the nodes'],
    ['Subgraph centrality', 'Result diagonal', 'Poles of the rational function'],
    ['The density of states', 'Spectral density'],
    ['The inside of an L', 'The image of a polar grid'],
    ['Faber series on a half disc', 'Coefficients and error'],
    ['Poles from a frequency', 'Data and fit: modulus', 'Pointwise error', 'Poles and zeros'],
    ['Nine steps', 'Error of the impedance', 'Points of the grid'],
    ['Waves through a lens', 'Phase, layers included', 'Wave speed'],
    ['A borehole in anisotropic', 'Wavefield', 'Shot gather of u', 'Traces of u'],
    ['Echoes from four layers', 'Traces of u', 'Error against frequency', 'Singular values'],
    ['A seismic shot', 'Wavefield vy', 'Shot gather of vy', 'Energy'],
    ['Puffs from a pulsed source', 'Result y', 'Probes'],
    ['Two heaters', 'A cold start', 'Closing the period: g(A)b', 'Slow modes and resonances'],
    ['Relaxation oscillations', 'Phase plane of u and v', 'Step sizes'],
  ]) {
    await session.openExample(example);
    await expect(session.status).toContainText(/^(Converged|Finished)/);
    for (const figure of figures)
      await expect.poll(() => session.colours(figure)).toBeGreaterThan(0);
    await session.page.getByText('More options').click();
    await expect(session.page.getByRole('alert')).toHaveCount(0);
    expect(await session.violations()).toEqual([]);
  }
});

test('figures, arrays and the report are exported', async ({ launch, folder }) => {
  const project = join(folder, 'p.resolvent');
  const session = await launch(project);
  await session.runJson(SMALL_RUN);
  const saved = async (name, menu, item) => {
    await session.answerDialogWith(join(folder, name));
    await session.pick(menu, item);
    await session.page.getByText(`Saved ${name}`).waitFor();
    return readFileSync(join(folder, name));
  };
  const { data, width, height, channels } = decode(await saved('y.png', 'Export Result y', 'PNG'));
  const centre = channels * Math.floor(width * Math.floor(0.45 * height) + 0.45 * width);
  expect([...data.subarray(centre, centre + 3)]).toEqual([0xfd, 0xe7, 0x25]);
  expect(String(await saved('y.svg', 'Export Result y', 'SVG'))).toMatch(/^<svg.*<image/s);
  expect(
    String(await saved('y.csv', 'Export Result y', 'CSV'))
      .trim()
      .split('\r\n'),
  ).toHaveLength(401);
  cli(['export', project, '1', '--out', join(folder, 'cli')]);
  expect(await saved('y.npy', 'Export the run', 'y as .npy')).toEqual(
    readFileSync(join(folder, 'cli', 'y.npy')),
  );
  expect(await saved('r.html', 'Export the run', 'Report')).toEqual(
    readFileSync(join(folder, 'cli', 'report.html')),
  );
});

test('a utility process holds a basis above 2 GiB', async ({ launch }) => {
  const session = await launch();
  await session.runJson({
    kind: 'action',
    matrix: { generator: 'laplacian', size: [3000, 3000] },
    vector: { random: 1 },
    function: 'exp(-2*z)',
    method: 'arnoldi',
    degree: 32,
    tolerance: 1e-10,
  });
  let peak = 0;
  const watch = async () => {
    const [engine] = await session.engines();
    peak = Math.max(peak, 1024 * (engine?.memory.workingSetSize ?? 0));
    return session.status.textContent();
  };
  await expect
    .poll(watch, { intervals: [100], timeout: 100_000 })
    .toMatch(/^Finished.*32 products/);
  expect(peak).toBeGreaterThan(2 ** 31);
});
