/** A real Slurm in a scratch folder. It listens on loopback only, and has no accounting. */
import { spawn, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { vi } from 'vitest';

/** Its daemons have to run as root. */
const canStart =
  process.getuid?.() === 0 &&
  ['munged', 'slurmctld', 'slurmd'].every((daemon) => !spawnSync(daemon, ['-V']).error);

export const skipsSlurm = !canStart && !process.env.RESOLVENT_NEEDS_SLURM;

const MAX_ARRAY_SIZE = 3;

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

function configuration(folder, [controllerPort, nodePort]) {
  return `ClusterName=test
SlurmctldHost=${hostname().split('.')[0]}(127.0.0.1)
SlurmUser=root
SlurmctldPort=${controllerPort}
SlurmdPort=${nodePort}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket=${folder}/munge.sock
StateSaveLocation=${folder}/state
SlurmdSpoolDir=${folder}/spool
SlurmctldPidFile=${folder}/controller.pid
SlurmdPidFile=${folder}/node.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
JobAcctGatherType=jobacct_gather/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0
MaxArraySize=${MAX_ARRAY_SIZE}
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=8000
PartitionName=main Nodes=localhost Default=YES State=UP
PartitionName=closed Nodes=localhost State=DOWN
`;
}

export async function startSlurm() {
  const folder = mkdtempSync(join(tmpdir(), 'slurm-'));
  const env = { ...process.env, SLURM_CONF: join(folder, 'slurm.conf') };
  writeFileSync(env.SLURM_CONF, configuration(folder, await freePorts(2)));
  writeFileSync(join(folder, 'munge.key'), randomBytes(128), { mode: 0o600 });
  const daemons = [];
  const start = (command, ...args) =>
    daemons.push(spawn(command, args, { env, cwd: folder, stdio: 'ignore' }));
  const ask = (command, ...args) => spawnSync(command, args, { env, encoding: 'utf8' }).stdout;
  const stop = async () => {
    ask('scancel', '--me');
    for (const daemon of daemons.reverse()) if (daemon.kill()) await once(daemon, 'exit');
    rmSync(folder, { recursive: true, force: true });
  };
  try {
    const files = { 'key-file': 'key', socket: 'sock', 'pid-file': 'pid', 'seed-file': 'seed' };
    const flags = Object.entries(files).map(([flag, end]) => `--${flag}=${folder}/munge.${end}`);
    start('munged', '--foreground', '--force', ...flags);
    await vi.waitUntil(() => existsSync(join(folder, 'munge.sock')), 30_000);
    start('slurmctld', '-D');
    start('slurmd', '-D', '-N', 'localhost');
    await vi.waitUntil(() => /^idle$/m.test(ask('sinfo', '--format=%T')), {
      timeout: 60_000,
      interval: 250,
    });
  } catch (error) {
    await stop();
    throw error;
  }
  return { env, ask, stop };
}
