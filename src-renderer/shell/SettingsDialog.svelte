<script lang="ts">
  import type { Preferences } from '../../src-main/desktop/api.js';
  import { formatNumber } from '../../src-main/numerics/format.js';
  import Dialog from '../controls/Dialog.svelte';
  import { request } from '../state/bridge.js';
  import { shell } from '../state/shell.svelte.js';

  const { threads, memory } = $derived(shell.catalogue?.machine ?? { threads: 1, memory: 0 });
  let preferences = $state<Preferences>();

  void shell.attempt(async () => (preferences = await request('preferences')));

  function apply(): void {
    void shell.attempt(() => request('preferences', $state.snapshot(preferences)));
  }
</script>

{#if preferences}
  <Dialog title="Settings" onclose={() => (shell.dialog = undefined)}>
    <div class="rows" onchange={apply}>
      <label for="theme">Theme</label>
      <select id="theme" bind:value={preferences.theme}>
        <option value="system">As the system</option>
        <option value="light">Light</option>
        <option value="dark">Dark</option>
      </select>
      <label for="threads">Threads</label>
      <input
        id="threads"
        type="number"
        min="1"
        max="1024"
        placeholder="{threads}, one for each core"
        bind:value={preferences.threads}
      />
      <label for="memory">Memory in GB</label>
      <input
        id="memory"
        type="number"
        min="0.001"
        step="any"
        placeholder="{formatNumber(memory / 1e9, 3)}, half of the machine’s"
        bind:value={preferences.gigabytes}
      />
    </div>
    <p class="muted">
      Runs that go side by side share these limits. A method that needs more memory says how much.
    </p>
    <div class="buttons"><button class="primary">Done</button></div>
  </Dialog>
{/if}

<style>
  .rows {
    display: grid;
    grid-template-columns: 110px 1fr;
    align-items: center;
    gap: 10px;
  }
</style>
