// What was left out of the counts, by reason.
import { compareText } from './numbers';
import type { Overview } from './report';
import { Shelf } from './shelf';

const MAX_REASONS = 200;

interface Skip {
  id: string;
  count: number;
  detail: string | null;
}

export class Skips {
  readonly shelf = new Shelf<Skip>('skipped');

  /** A negative count takes back a frame that was counted after all. */
  add(reason: string, count: number, detail?: string): void {
    const id = this.shelf.size < MAX_REASONS || this.shelf.get(reason) ? reason : 'other';
    const skip = this.shelf.get(id) ?? this.shelf.put({ id, count: 0, detail: null });
    skip.count += count;
    skip.detail = detail ?? skip.detail;
    this.shelf.touch(skip);
  }

  report(): Pick<Overview, 'skipped' | 'skippedDetail'> {
    const skips = this.shelf.all().filter(({ count }) => count > 0);
    skips.sort((a, b) => compareText(a.id, b.id));
    return {
      skipped: Object.fromEntries(skips.map(({ id, count }) => [id, count])),
      skippedDetail: Object.fromEntries(skips.flatMap(({ id, detail }) => (detail ? [[id, detail]] : []))),
    };
  }
}
