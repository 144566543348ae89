<script lang="ts">
  const { facts }: { facts: readonly (readonly [name: string, value: string])[] } = $props();
</script>

{#if facts.length > 0}
  <dl class="card">
    {#each facts as [name, value], index (index)}
      <div>
        <dt class="muted">{name}</dt>
        <dd>{value}</dd>
      </div>
    {/each}
  </dl>
{/if}

<style>
  dl {
    display: flex;
    flex-wrap: wrap;
    gap: 8px 28px;
    margin: 0;
    padding: 10px 14px;
  }
  dt {
    font-size: 11.5px;
  }
  dd {
    margin: 0;
    font-variant-numeric: tabular-nums;
    font-weight: 600;
  }
</style>
