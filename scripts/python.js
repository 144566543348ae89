/** Python environments under build/, for the benchmark's peers and their linters. */
import { execute, fail, inRoot, isInstalled, whenStale } from './steps.js';

/**
 * Installs a list of requirements, and returns the interpreter that has them.
 * @param {string} name
 * @param {string} requirements
 */
export async function pythonWith(name, requirements) {
  const folder = `build/python-${name}`;
  const output = `${folder}/${process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python'}`;
  const doing = `Installing the Python packages in ${requirements}`;
  await whenStale({ name: `python-${name}`, doing, sources: [requirements], output }, () => {
    const python = ['python3', 'python'].find(isInstalled);
    if (!python) fail('This needs Python 3.11 or later: install it from https://python.org.');
    execute(python, ['-m', 'venv', folder], { remedy: 'Install the package "python3-venv".' });
    execute(inRoot(output), ['-m', 'pip', 'install', '--quiet', '--requirement', requirements]);
  });
  return inRoot(output);
}
