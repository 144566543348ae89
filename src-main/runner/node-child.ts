import { fork } from 'node:child_process';
import type { Spawn } from './engine-process.js';
import type { Report } from './protocol.js';

/** Starts an engine as a plain Node process. */
export const spawnNodeChild: Spawn = (script, { onReport, onExit }) => {
  const child = fork(script, {
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'inherit', 'ipc'],
  });
  child.on('message', (report: Report) => {
    onReport(report);
  });
  // Unlike 'exit', this comes after the last message, and also if the process never started.
  child.once('close', (code, signal) => {
    onExit(signal ? `signal ${signal}` : `exit code ${String(code)}`);
  });
  // A message to a process that has just died fails, and its exit is reported above.
  child.on('error', () => undefined);
  return {
    send: (command) => child.send(command),
    kill: () => child.kill('SIGKILL'),
  };
};
