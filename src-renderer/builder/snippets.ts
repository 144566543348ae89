/** The experiment as text that runs it elsewhere. Whatever the user typed stays data in it. */
import type { Document } from '../../src-main/experiments/document.js';

function usesProject(experiment: Document): boolean {
  return /"(stored|file)":/.test(JSON.stringify(experiment));
}

function folderOf(path: string): string {
  return path.replace(/(?<=.)[\\/][^\\/]*$/, '');
}

/** For PowerShell on Windows, and for a POSIX shell elsewhere. No line of JSON can end the quoted block. */
export function asCommandLine(experiment: Document, project: string, platform: string): string {
  const json = JSON.stringify(experiment, null, 2);
  const isWindows = platform === 'win32';
  const quote = (text: string): string =>
    `'${isWindows ? text.replace(/['‘’‚‛]/g, '$&$&') : text.replaceAll("'", "'\\''")}'`;
  const command = `resolvent run - --out results${usesProject(experiment) ? ` --project ${quote(project)}` : ''}`;
  const move = JSON.stringify(experiment).includes('"file":')
    ? `cd ${quote(folderOf(project))}\n`
    : '';
  if (!isWindows) return `${move}${command} <<'JSON'\n${json}\nJSON\n`;
  // Windows PowerShell pipes only ASCII.
  const ascii = json.replace(
    /[\u0080-\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return `${move}@'\n${ascii}\n'@ | ${command}\n`;
}

export function asTypeScript(experiment: Document, project: string): string {
  const options = usesProject(experiment)
    ? `, ${JSON.stringify({ project, directory: folderOf(project) })}`
    : '';
  const call = `(${JSON.stringify(experiment, null, 2)}${options})`;
  if ('sweep' in experiment)
    return `import { runSweep } from 'resolvent';\n\nconst points = runSweep${call};\nfor await (const { setting, result } of points) console.log(setting, result?.status);\n`;
  return `import { run } from 'resolvent';\n\nconst result = await run${call};\nconsole.log(result.status, result.error, result.arrays);\n`;
}
