import { untrack } from 'svelte';
import { messageOf } from './bridge.js';

export interface Loaded<T> {
  readonly value: T | undefined;
  readonly problem: string | undefined;
}

/**
 * Asks again whenever what `inputs` reads has changed, and keeps the old value meanwhile. Only one
 * request is under way at a time, so fast typing cannot pile them up.
 */
export function loaded<T>(inputs: () => unknown, load: () => Promise<T>): Loaded<T> {
  let state = $state.raw<Loaded<T>>({ value: undefined, problem: undefined });
  let [isStale, isLoading] = [false, false];

  async function drain(): Promise<void> {
    isLoading = true;
    while (isStale) {
      isStale = false;
      try {
        state = { value: await load(), problem: undefined };
      } catch (error) {
        state = { value: undefined, problem: messageOf(error) };
      }
    }
    isLoading = false;
  }

  $effect(() => {
    inputs();
    isStale = true;
    if (!isLoading) void untrack(drain);
    return () => (isStale = false);
  });
  return {
    get value() {
      return state.value;
    },
    get problem() {
      return state.problem;
    },
  };
}
