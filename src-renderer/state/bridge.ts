import type { Bridge, Reply, Requests } from '../../src-main/desktop/api.js';

declare global {
  interface Window {
    readonly resolvent: Bridge;
  }
}

/** A refusal becomes an exception whose message is fit to show. */
export function unwrap<T>(reply: Reply<T>): T {
  if ('problem' in reply) throw new Error(reply.problem);
  return reply.value;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export async function request<Name extends keyof Requests>(
  name: Name,
  ...args: Parameters<Requests[Name]>
): Promise<Awaited<ReturnType<Requests[Name]>>> {
  return unwrap(await window.resolvent.request(name, ...args));
}
