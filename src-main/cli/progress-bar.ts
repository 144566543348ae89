import { Presets, SingleBar } from 'cli-progress';
import { formatCount, formatNumber } from '../numerics/format.js';
import type { Progress } from '../numerics/task.js';

/** Where a method cannot tell how far it is, the digits gained out of this many stand in. */
const TYPICAL_DIGITS = 10;

/** A bar on standard error. It shows nothing unless that is a terminal. */
export class ProgressBar {
  private readonly bar = new SingleBar(
    { format: '{bar} {text}', barsize: 24, clearOnComplete: true, gracefulExit: false },
    Presets.shades_classic,
  );
  private error: number | undefined;

  constructor() {
    this.bar.start(1, 0, { text: 'loading' });
  }

  show(reports: readonly Progress[]): void {
    for (const { method, products, error, fraction } of reports) {
      this.error = error ?? this.error;
      const digits = -Math.log10(this.error ?? 1);
      const accuracy =
        this.error !== undefined && digits > 0 ? `, error ${formatNumber(this.error, 2)}` : '';
      const share = fraction ?? Math.max(0, Math.min(0.99, digits / TYPICAL_DIGITS));
      this.bar.update(share, { text: `${method}, ${formatCount(products)} products${accuracy}` });
    }
  }

  count(done: number, total: number, detail = ''): void {
    const text = `${formatCount(done)} of ${formatCount(total)} runs${detail && `; ${detail}`}`;
    this.bar.update(done / total, { text });
  }

  stop(): void {
    this.bar.stop();
  }
}
