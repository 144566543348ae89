/** Puts a run where its job asks. SQLite and ECharts load only when they are needed. */
import type { Origin } from '../experiments/inputs.js';
import type { RunRecord } from '../experiments/record.js';
import type { Project } from '../store/project.js';
import type { RunJob } from './protocol.js';

export async function openProject(path: string): Promise<Project> {
  const { Project } = await import('../store/project.js');
  return new Project(path);
}

/** Returns the number of the run in the project. If one place fails, the other still gets it. */
export async function deliver(
  { project, out, point, format }: RunJob,
  record: RunRecord,
  origins: readonly Origin[],
): Promise<number | undefined> {
  try {
    return project === undefined
      ? undefined
      : (await openProject(project)).addRun(record, origins, point);
  } finally {
    if (out !== undefined) await (await import('./output.js')).writeOutput(out, record, format);
  }
}
