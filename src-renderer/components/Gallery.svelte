<script lang="ts">
  import { Import } from '@lucide/svelte';
  import { workbench } from '../state/workbench.svelte.js';
</script>

<section aria-label="Start">
  <h1>Resolvent</h1>
  <p class="muted">Bring a matrix, type a formula, and get f(A)b with evidence of its accuracy.</p>
  <button class="primary" disabled={workbench.isBusy} onclick={() => workbench.importAndUse()}>
    <Import size={15} /> Open a matrix file…
  </button>
  <h2>Or run an example</h2>
  <ul aria-label="Examples">
    {#each workbench.examples as example (example.name)}
      <li>
        <button
          class="card"
          disabled={workbench.isBusy}
          onclick={() => workbench.openExample(example)}
        >
          <strong>{example.title}</strong>
          <span class="muted">{example.description}</span>
          <code class="mono">{example.experiment.function ?? example.kind}</code>
        </button>
      </li>
    {/each}
  </ul>
</section>

<style>
  section {
    grid-column: span 2;
    padding: 40px 48px;
    overflow-y: auto;
  }
  h1 {
    font-size: 26px;
  }
  p {
    margin: 4px 0 18px;
    font-size: 14px;
  }
  h2 {
    margin: 32px 0 12px;
    font-size: 15px;
  }
  ul {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(270px, 1fr));
    gap: 14px;
    list-style: none;
  }
  .card {
    width: 100%;
    height: 100%;
    flex-direction: column;
    align-items: start;
    padding: 16px;
    text-align: left;
    white-space: normal;
  }
  code {
    margin-top: auto;
    padding: 2px 7px;
    border-radius: 4px;
    background: var(--accent-wash);
    color: var(--accent);
  }
</style>
